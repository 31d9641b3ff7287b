// Disks, buffers and a journal for the host's tests. See disk.h.
#include "labs/inodes/disk.h"

#include <stdio.h>

#include "abi/errno.h"
#include "bio/bio.h"
#include "core/panic.h"
#include "fs/inode/bmap.h"
#include "fs/inode/bmap_extent.h"
#include "fs/volume/alloc.h"
#include "labs/inodes/machine.h"
#include "lib/string.h"

#define VOLUMES_MAX 4
#define BLOCKS_MAX  256 // that have been made, on all the disks together

struct disk_state disk_state;

static struct volume volumes[VOLUMES_MAX];
static struct journal journals[VOLUMES_MAX];
static int volume_count;

struct block {
    uint8_t *data;
    int dev;
    uint32_t number;
    bool is_busy;
};

static struct block blocks[BLOCKS_MAX];
static _Alignas(uint64_t) uint8_t block_data[BLOCKS_MAX][BLOCK_SIZE];
static int block_count;

// A process holds one buffer at a time, so each has one of its own.
static struct buf buffers[PROCESSES];
static _Alignas(uint64_t) uint8_t buffer_data[PROCESSES][BLOCK_SIZE];

// What a process's operation has written, with the old contents, in case it must be undone.
struct operation {
    int count;
    bool changes_names;
    struct block *blocks[OPERATION_BLOCKS_MAX];
    uint8_t old_data[OPERATION_BLOCKS_MAX][BLOCK_SIZE];
};

static struct operation operations[PROCESSES];

// The disks.

struct volume *new_volume(enum format format) {
    static struct disk disk = {.name = "vd"};
    struct volume *volume = &volumes[volume_count];
    volume->journal = &journals[volume_count];
    volume_count++;

    volume->disk = &disk;
    volume->dev = volume_count;
    volume->super = (struct super){
        .format = format,
        .name_length = format == FORMAT_2 ? MINIX3_NAME_MAX : 14,
        .inodes = format == FORMAT_2 ? DISK_INODES : UINT16_MAX,
        .first_data_zone = 20000,
        .zones = DISK_BLOCKS,
    };
    volume->warned_of_long_name = true;
    volume->journal->redirect.mode = REDIRECT_LOGGING;
    return volume;
}

void make_read_only(struct volume *volume) {
    volume->read_only = true;
    volume->journal->redirect.mode = REDIRECT_READ_ONLY;
}

void roll_back(const struct volume *volume) {
    volume->journal->rolled_back = true;
}

static struct block *find_block(int dev, uint32_t number) {
    for (struct block *block = blocks; block < blocks + block_count; block++) {
        if (block->number == number && block->dev == dev) {
            return block;
        }
    }
    return NULL;
}

static void make_block(int dev, uint32_t number) {
    ASSERT(block_count < BLOCKS_MAX);
    blocks[block_count] = (struct block){block_data[block_count], dev, number, false};
    block_count++;
}

uint32_t new_block(struct volume *volume) {
    uint32_t number = DISK_BLOCKS / 2 + (uint32_t)block_count * 3;
    make_block(volume->dev, number);
    return number;
}

uint8_t *block_on_disk(const struct volume *volume, uint32_t number) {
    return find_block(volume->dev, number)->data;
}

struct minix_inode *inode_on_disk(const struct volume *volume, uint32_t number) {
    uint32_t block = super_inode_list_block(&volume->super) + (number - 1) / MINIX_INODES_PER_BLOCK;
    if (find_block(volume->dev, block) == NULL) {
        make_block(volume->dev, block);
    }
    struct minix_inode *inodes = (struct minix_inode *)block_on_disk(volume, block);
    return &inodes[(number - 1) % MINIX_INODES_PER_BLOCK];
}

// Whether the test has chosen this call to fail.
static bool must_fail(const char *function, int error) {
    if (disk_state.fail_in == 0) {
        return false;
    }
    disk_state.fail_in--;
    if (disk_state.fail_in > 0) {
        return false;
    }
    disk_state.failed_function = function;
    disk_state.failure = error;
    return true;
}

int volume_damaged(struct volume *volume, const char *format, ...) {
    may_sleep("calls volume_damaged");
    char text[TEXT_BYTES / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    CHECK(disk_state.is_damaged, NULL, "reports damage, though the disk was sound: %s", text);
    disk_state.damage_reports++;
    return -EUCLEAN;
}

// Buffers.

static void ask_for_buffer(void) {
    may_sleep("asks for a buffer");
    CHECK(running->buffer == NULL, TASK_SAYS("A process holds one buffer at a time"),
          "asks for a second");
}

static struct buf *take_buffer(int dev, uint32_t number) {
    struct block *block = find_block(dev, number);
    CHECK(block != NULL, NULL,
          "reads block %u, which holds no inode, directory or indirect block of this disk", number);
    while (block->is_busy) {
        wait_for(block);
    }
    block->is_busy = true;

    struct buf *bp = &buffers[running->number];
    *bp = (struct buf){.dev = dev, .block = number, .data = buffer_data[running->number]};
    memcpy(bp->data, block->data, BLOCK_SIZE);
    running->buffer = bp;
    return bp;
}

struct buf *getblk(int dev, uint32_t block) {
    ask_for_buffer();
    return take_buffer(dev, block);
}

struct buf *bread(int dev, uint32_t block) {
    ask_for_buffer();
    disk_state.reads++;
    if (disk_state.reads == disk_state.rollback_at) {
        roll_back(&volumes[dev - 1]);
    }
    if (must_fail("volume_bread", -EIO)) {
        return NULL;
    }
    return take_buffer(dev, block);
}

struct buf *volume_bread(const struct volume *volume, uint32_t block) {
    return bread(volume->dev, block);
}

void brelse(struct buf *bp) {
    CHECK(bp != NULL && bp == running->buffer, NULL, "releases a buffer that it does not hold");
    struct block *block = find_block(bp->dev, bp->block);
    block->is_busy = false;
    wake_waiters(block);
    running->buffer = NULL;
}

void disk_check_access(const void *address) {
    bool is_in_buffer = (uintptr_t)address - (uintptr_t)buffer_data < sizeof buffer_data;
    CHECK(!is_in_buffer || running->buffer != NULL, TASK_SAYS("Not have released it yet"),
          "uses the contents of a buffer after brelse");
}

// The journal. It undoes an operation that meets a failing disk, as the real one does. Unlike the
// real one, it then lets the volume be written again.

int journal_begin(struct journal *journal) {
    may_sleep("begins a journal operation");
    CHECK(running->operation == NULL, NULL, "begins a journal operation inside another");
    if (!journal_is_writable(journal) || must_fail("journal_begin", -EROFS)) {
        return -EROFS;
    }
    running->operation = journal;
    operations[running->number].count = 0;
    operations[running->number].changes_names = running->directory_lock_of != NULL;
    return 0;
}

void journal_write(struct journal *journal, struct buf *bp) {
    CHECK(running->operation == journal, NULL, "changes the disk outside any journal operation");
    struct operation *operation = &operations[running->number];
    struct block *block = find_block(bp->dev, bp->block);
    ASSERT(operation->count < OPERATION_BLOCKS_MAX);
    operation->blocks[operation->count] = block;
    memcpy(operation->old_data[operation->count], block->data, BLOCK_SIZE);
    operation->count++;
    if (block->number >= volumes[0].super.first_data_zone) {
        operation->changes_names = true;
    }
    memcpy(block->data, bp->data, BLOCK_SIZE);
    brelse(bp);
}

long journal_end(struct journal *journal, long result) {
    CHECK(running->operation == journal, NULL, "ends a journal operation that has not begun");
    running->operation = NULL;
    const struct operation *operation = &operations[running->number];
    if (result == -EIO || result == -EUCLEAN) {
        for (int i = operation->count - 1; i >= 0; i--) {
            memcpy(operation->blocks[i]->data, operation->old_data[i], BLOCK_SIZE);
        }
    } else if (operation->count > 0 && operation->changes_names && disk_state.on_change != NULL) {
        disk_state.on_change();
    }
    return result;
}

// A new block for a directory, which in these tests has only direct blocks.
int bmap_fill(struct inode *ip, enum block_use use, struct extent *extent) {
    may_sleep("allocates a block");
    CHECK(running->operation != NULL, NULL, "allocates a block outside any journal operation");
    if (disk_state.commits_needed > 0) {
        return -EAGAIN;
    }
    if (must_fail("alloc", -ENOSPC)) {
        return -ENOSPC;
    }
    extent->disk_block = new_block(ip->volume);
    ip->disk.zone[extent->file_block] = extent->disk_block;
    extent_note_filled(ip, extent);
    return 0;
}

bool alloc_retry(struct volume *volume, long result) {
    if (result != -EAGAIN) {
        return false;
    }
    may_sleep("waits for a commit");
    CHECK(running->operation == NULL, NULL,
          "calls alloc_retry inside a journal operation, where its commit would wait for ever");
    disk_state.commits_needed--;
    return true;
}
