// The disk, the buffer cache and the rest of the kernel, as commit.c sees them in the host's tests.
// Each is only as much as commit.c needs, and fails the test if it is misused.
#include "labs/powercuts/model.h"

#include <string.h>

#include "abi/errno.h"
#include "bio/bio.h"
#include "core/options.h"
#include "core/sleep.h"
#include "tests/host/test.h"

#define DEV 3

struct model model;
struct options options;
const struct super model_super = {.zones = FIRST_KEPT + HOMES, .journal_id = 1};

static struct disk the_disk = {.dev = DEV, .name = "vdc", .write_back = true};
static struct buf buffers[HOMES];
static struct block cached[HOMES];

// The disk.

// Turns the number that commit.c has for a block into the model's.
static uint32_t kept_block(uint32_t disk_block) {
    if (disk_block < FIRST_KEPT) {
        fail_msg("block %u should not be used, since nothing has changed it. Is a number kept in "
                 "too few bits?",
                 disk_block);
    }
    uint32_t block = disk_block - FIRST_KEPT;
    if (block >= (model.journal.has_log ? DISK_BLOCKS : HOMES)) {
        fail_msg("the disk has no block %u%s", disk_block,
                 model.journal.has_log ? "" : ": it has no journal, and so no commit records");
    }
    return block;
}

// Counts one read, write or flush. Returns false if it is the one that the test wants to fail.
static bool goes_through(const char *kind) {
    model.transfers++;
    if (model.transfers == model.failing) {
        model.failed = kind;
        return false;
    }
    return true;
}

bool disk_read(struct disk *disk, uint32_t disk_block, void *data) {
    uint32_t block = kept_block(disk_block);
    if (!goes_through("read")) {
        return false;
    }

    // A read sees the newest write, durable or not.
    memcpy(data, &model.durable[block], BLOCK_SIZE);
    for (int i = 0; i < model.pending_count; i++) {
        if (model.pending[i].block == block) {
            memcpy(data, &model.pending[i].contents, BLOCK_SIZE);
        }
    }
    return true;
}

static bool start_write(uint32_t disk_block, const void *data, bool finished) {
    uint32_t block = kept_block(disk_block);
    if (!goes_through("write")) {
        return false;
    }
    if (block < HOMES && !model.changed[block]) {
        fail_msg("block %u should not be written, since nothing has changed it", disk_block);
    }
    if (model.pending_count == PENDING_MAX) {
        fail_msg("there should be a flush somewhere among %d writes", PENDING_MAX);
    }
    struct write *write = &model.pending[model.pending_count];
    model.pending_count++;
    write->block = block;
    write->finished = finished;
    memcpy(&write->contents, data, BLOCK_SIZE);
    return true;
}

bool disk_write(struct disk *disk, uint32_t block, const void *data) {
    return start_write(block, data, true);
}

bool disk_flush(struct disk *disk) {
    model.before_flush();
    model.flushes++;
    if (!goes_through("flush")) {
        return false;
    }

    // Finished writes become durable. The others stay pending.
    int left = 0;
    for (int i = 0; i < model.pending_count; i++) {
        if (model.pending[i].finished) {
            model.durable[model.pending[i].block] = model.pending[i].contents;
        } else {
            model.pending[left] = model.pending[i];
            left++;
        }
    }
    model.pending_count = left;
    return true;
}

// The cache. It has room for every block, and its asynchronous writes end only in bsync.

// Reads or writes a buffer, as the journal's strategy routine would. Returns whether it succeeded.
static bool transfer(struct buf *bp, enum request_kind kind, enum io_mode mode) {
    uint32_t block = bp->block;
    if (!redirect_transfer(&model.journal.redirect, kind, bp->data, &block)) {
        return false;
    }
    struct request request = {.kind = kind, .sector = (uint64_t)block * SECTORS_PER_BLOCK};
    if (kind == REQUEST_READ) {
        request.failed = !disk_read(&the_disk, block, bp->data);
    } else {
        request.failed = !start_write(block, bp->data, mode == IO_SYNC);
    }
    redirect_done(&model.journal.redirect, &request, bp->block);
    return !request.failed;
}

struct buf *getblk(int dev, uint32_t disk_block) {
    uint32_t block = kept_block(disk_block);
    if (dev != DEV || block >= HOMES || (buffers[block].status & B_BUSY)) {
        fail_msg("block %u of device %d is not the file system's, or is held already", disk_block,
                 dev);
    }
    buffers[block].status |= B_BUSY;
    return &buffers[block];
}

bool buf_valid(struct buf *bp) {
    return (bp->status & B_VALID) != 0;
}

void brelse(struct buf *bp) {
    if (bp == NULL || !(bp->status & B_BUSY)) {
        fail_msg("only a buffer that is held may be written or released");
        return;
    }
    bp->status &= ~B_BUSY;
}

struct buf *bread(int dev, uint32_t block) {
    struct buf *bp = getblk(dev, block);
    if (!buf_valid(bp) && !transfer(bp, REQUEST_READ, IO_SYNC)) {
        brelse(bp);
        return NULL;
    }
    bp->status |= B_VALID;
    return bp;
}

void read_ahead(int dev, uint32_t block) {
}

int bwrite(struct buf *bp, enum io_mode mode) {
    brelse(bp);
    if (!transfer(bp, REQUEST_WRITE, mode)) {
        bp->status = 0;
        return mode == IO_SYNC ? -EIO : 0;
    }
    bp->status = B_VALID;
    return 0;
}

void bdwrite(struct buf *bp) {
    brelse(bp);
    bp->status = B_VALID | B_DELAYED;
}

void bsync(int dev) {
    if (dev != DEV) {
        return;
    }
    for (uint32_t block = 0; block < HOMES; block++) {
        if (buffers[block].status & B_DELAYED) {
            bwrite(getblk(dev, FIRST_KEPT + block), IO_ASYNC);
        }
    }
    for (int i = 0; i < model.pending_count; i++) {
        model.pending[i].finished = true;
    }
}

// The rest of the kernel, as one process sees it. Spinlocks and panic are in labs/runner/bare/.

struct journal *journal_of(struct disk *disk) {
    return &model.journal;
}

void journal_fail(struct journal *journal) {
    redirect_fail(&journal->redirect);
}

void sleep_on(const void *event, struct spinlock *lock, enum sleep_reason reason) {
    fail_msg("deadlock: nobody is left to wake this sleeper");
}

void wakeup(const void *event) {
}

// The tests' side.

static bool format_block(void *disk, uint32_t block, const void *data) {
    memcpy(&model.durable[block - FIRST_KEPT], data, BLOCK_SIZE);
    return true;
}

static bool format_flush(void *disk) {
    return true;
}

static bool read_for_log(void *disk, uint32_t block, void *data) {
    return disk_read(disk, block, data);
}

static bool write_for_log(void *disk, uint32_t block, const void *data) {
    return disk_write(disk, block, data);
}

static bool flush_for_log(void *disk) {
    return disk_flush(disk);
}

void model_init(enum disk_kind kind, uint64_t earlier_transactions) {
    memset(&model, 0, sizeof model);
    for (uint32_t block = 0; block < HOMES; block++) {
        buffers[block] = (struct buf){.dev = DEV, .block = FIRST_KEPT + block};
        buffers[block].data = (void *)&cached[block];
    }
    struct journal *journal = &model.journal;
    journal->disk = &the_disk;
    journal->dev = DEV;
    journal->has_log = kind != NO_JOURNAL;
    journal->enabled = kind == JOURNAL_ON;
    options.journal = kind != JOURNAL_OFF_AT_BOOT;
    journal->record_position = JOURNAL_HEADERS;
    journal->next_position = JOURNAL_HEADERS + 1;
    journal->redirect.mode = REDIRECT_LOGGING;
    journal->redirect.start = model_super.zones;

    // The empty log is written straight to the durable blocks. Later transfers are the test's.
    journal->log = (struct log){.disk = &the_disk, .write = format_block, .flush = format_flush};
    log_format(&journal->log, &model_super, LOG_BLOCKS, 0);
    journal->log.next_sequence += earlier_transactions;
    log_reset(&journal->log);
    journal->log.read = read_for_log;
    journal->log.write = write_for_log;
    journal->log.flush = flush_for_log;
}

void model_change(uint32_t block, uint64_t number, bool is_metadata) {
    struct journal *journal = &model.journal;
    uint32_t home = FIRST_KEPT + block;
    if (is_metadata && journal->enabled &&
        redirect_find(&journal->redirect, home) < journal->record_position) {
        redirect_add(&journal->redirect, home, journal->next_position);
        journal->next_position++;
    }
    for (size_t i = 0; i < BLOCK_SIZE / sizeof number; i++) {
        cached[block].words[i] = number;
    }
    model.changed[block] = true;
    bdwrite(getblk(DEV, home));
}

void model_evict(uint32_t block) {
    if (buffers[block].status & B_DELAYED) {
        bwrite(getblk(DEV, FIRST_KEPT + block), IO_SYNC);
    }
    buffers[block].status = 0;
}

uint64_t model_read(uint32_t block) {
    struct buf *bp = bread(DEV, FIRST_KEPT + block);
    if (bp == NULL) {
        fail_msg("block %u should be readable", FIRST_KEPT + block);
    }
    brelse(bp);
    return cached[block].words[0];
}

void model_roll_back(void) {
    struct journal *journal = &model.journal;
    journal_fail(journal);
    for (uint32_t block = 0; block < HOMES; block++) {
        buffers[block].status = 0;
    }
    redirect_forget_from(&journal->redirect, journal->record_position);
    redirect_change_mode(&journal->redirect, REDIRECT_FAILED, REDIRECT_READ_ONLY);
}

void model_check_none_held(void) {
    for (uint32_t block = 0; block < HOMES; block++) {
        if (buffers[block].status & B_BUSY) {
            fail_msg("the buffer of block %u should have been given up", FIRST_KEPT + block);
        }
    }
}
