// Processes that read files, and the checks on what they send to the disk. See readers.h.
#include "labs/readahead/readers.h"

#include "bio/port.h"

// The files lie in an area of so many blocks. It is a prime, so steps of any length visit them all.
#define AREA_BLOCKS    30011
#define SCATTERED_STEP 7919
#define USUAL_START    (65536 - 300)
#define NO_FILE        (-1)

#define GIVES_THE_BLOCK                                                                            \
    TASK_SAYS("It gives the block that was asked for, or NULL if that read failed, and holds no "  \
              "other buffer")
#define ONLY_THAT_FILE                                                                             \
    TASK_SAYS("It reads only blocks of that file, on that file's device, even when bmap fails")

struct figures figures;
struct layout layouts[FILES];

static struct setup setup;
static uint32_t blocks_given;

// What each block of the area is used for.
static struct use {
    int8_t file; // or NO_FILE
    bool is_indirect;
    bool is_unasked; // it was read ahead, and has not been asked for since
} uses[SIM_DEVICES][AREA_BLOCKS];

// The read that each file's process is making.
static struct reading {
    uint32_t block;
    uint32_t disk_block;
    uint32_t last;
    bool in_policy; // the process is inside readahead_bread
    bool failed;    // a read of this very block has failed meanwhile
} readings[FILES];

static const char *broken_rule;
static char breach[200];

// Notes the first breach of a rule, for check_rules.
static __attribute__((format(printf, 2, 3))) void note_breach(const char *rule, const char *format,
                                                              ...) {
    if (broken_rule == NULL) {
        broken_rule = rule;
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(breach, sizeof breach, format, arguments);
        va_end(arguments);
    }
}

void check_rules(void) {
    if (broken_rule != NULL) {
        scenario_fail(broken_rule, "%s", breach);
    }
}

// Returns NULL for a block outside the area.
static struct use *use_of(int dev, uint32_t block) {
    uint32_t place = block - setup.first_block;
    if (dev < 0 || dev >= SIM_DEVICES || place >= AREA_BLOCKS) {
        return NULL;
    }
    return &uses[dev][place];
}

bool is_indirect(const struct buf *bp) {
    const struct use *use = use_of(bp->dev, bp->block);
    return use != NULL && use->is_indirect;
}

// Checks a block that the policy sends to the disk, and counts it if it is read ahead.
static void judge_transfer(int file, const struct buf *bp, enum request_kind kind) {
    const struct reading *reading = &readings[file];
    struct use *use = use_of(bp->dev, bp->block);
    if (kind != REQUEST_READ || use == NULL || use->file != file) {
        note_breach(ONLY_THAT_FILE,
                    "when it is asked for block %u of the file, which is block %u of device %d, "
                    "block %u of device %d goes to the disk",
                    reading->block, reading->disk_block, layouts[file].dev, bp->block, bp->dev);
        return;
    }

    // An indirect block counts in no figure. It is read ahead if nobody waits for it.
    bool is_asked_for = bp->block == reading->disk_block;
    bool is_ahead = use->is_indirect ? (bp->status & B_ASYNC) != 0 : !is_asked_for;
    if (is_ahead && setup.readahead_off) {
        note_breach(TASK_SAYS("With the boot argument readahead=off, which is options.readahead, "
                              "it reads nothing ahead"),
                    "when it is asked for block %u of the file, it also reads %s", reading->block,
                    use->is_indirect ? "an indirect block" : "another");
    }
    use->is_unasked = is_ahead && !use->is_indirect;
    if (use->is_unasked) {
        figures.ahead++;
    }
}

// The linker sends every call of strategy through watch_disk, and of breada through watch_breada.
void to_disk(struct buf *bp, enum request_kind kind) __asm__("__real_strategy");
void watch_disk(struct buf *bp, enum request_kind kind) __asm__("__wrap_strategy");
struct buf *to_breada(int dev, uint32_t block, uint32_t ahead) __asm__("__real_breada");
struct buf *watch_breada(int dev, uint32_t block, uint32_t ahead) __asm__("__wrap_breada");

void watch_disk(struct buf *bp, enum request_kind kind) {
    int file = port_self()->id - 1;
    if (readings[file].in_policy) {
        judge_transfer(file, bp, kind);
    }
    files_count_read();
    to_disk(bp, kind);
}

// breada_guarded reserves a buffer before it calls breada.
struct buf *watch_breada(int dev, uint32_t block, uint32_t ahead) {
    const struct reading *reading = &readings[port_self()->id - 1];
    if (setup.needs_guard && reading->in_policy && cache.reserved == cache.kept) {
        note_breach(TASK_SAYS("call breada_guarded, never breada"),
                    "it calls breada when it is asked for block %u of the file", reading->block);
    }
    return to_breada(dev, block, ahead);
}

void boot(struct setup wanted) {
    setup = wanted;
    if (setup.first_block == 0) {
        setup.first_block = USUAL_START;
    }
    sim_init(setup.nbuf, setup.nbuf / 4);
    sim_check_steps(setup.nbuf <= 16);
    memset(readings, 0, sizeof readings);
    memset(layouts, 0, sizeof layouts);
    blocks_given = 0;
    for (int dev = 0; dev < SIM_DEVICES; dev++) {
        for (int place = 0; place < AREA_BLOCKS; place++) {
            uses[dev][place] = (struct use){.file = NO_FILE};
        }
    }
    files_allow_readahead(!setup.readahead_off);
    run_to_end(A, (struct call){.kind = CALL_BKEEP, .block = 1});
}

// Allocates a disk block to a file. Now and then it skips a few, so that files have several
// extents.
static uint32_t give_block(int file, bool indirect) {
    if (chance_below(30) == 0) {
        blocks_given += (uint32_t)chance_between(1, 5);
    }
    assert_true(blocks_given < AREA_BLOCKS);
    uint32_t place = setup.scattered ? blocks_given * SCATTERED_STEP % AREA_BLOCKS : blocks_given;
    blocks_given++;
    uses[layouts[file].dev][place] = (struct use){.file = (int8_t)file, .is_indirect = indirect};
    return setup.first_block + place;
}

static void free_blocks(const struct layout *layout, const uint32_t *blocks, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (blocks[i] != 0) {
            use_of(layout->dev, blocks[i])->file = NO_FILE;
        }
    }
}

void lay_out_file(int file, uint32_t blocks, uint32_t run_length) {
    static const uint32_t last_bytes[] = {1, BLOCK_SIZE / 2, BLOCK_SIZE};
    struct layout *layout = &layouts[file];
    free_blocks(layout, layout->disk_blocks, layout->blocks);
    free_blocks(layout, layout->indirect, FILE_INDIRECT_BLOCKS);

    *layout = (struct layout){.dev = (file + 1) % SIM_DEVICES, .blocks = blocks};
    layout->size = (blocks - 1) * BLOCK_SIZE + ONE_OF(last_bytes);
    for (uint32_t block = 0; block < blocks; block++) {
        if (block % MINIX_ZONES_PER_BLOCK == MINIX_DIRECT_ZONES) {
            layout->indirect[block / MINIX_ZONES_PER_BLOCK] = give_block(file, true);
        }
        if (block / run_length % 2 == 0) {
            layout->disk_blocks[block] = give_block(file, false);
        }
    }
}

static void judge_result(int file, const struct buf *bp) {
    const struct reading *reading = &readings[file];
    int others_held = port_self()->buffers - (bp != NULL ? 1 : 0);
    if (bp == NULL && !reading->failed) {
        note_breach(GIVES_THE_BLOCK, "it gives NULL for block %u, of which no read has failed",
                    reading->block);
    } else if (bp != NULL &&
               buf_contents(bp) != disk_contents(layouts[file].dev, reading->disk_block)) {
        note_breach(GIVES_THE_BLOCK, "the buffer that it gives for block %u holds something else",
                    reading->block);
    } else if (others_held > 0) {
        note_breach(GIVES_THE_BLOCK, "it returns from block %u with another buffer held",
                    reading->block);
    }
}

// What a process runs. As in inode_read, the policy is not called if bmap fails.
static void read_block(int pid) {
    int file = pid - 1;
    struct reading *reading = &readings[file];
    if (!file_bmap(file, reading->block)) {
        return;
    }
    reading->in_policy = true;
    struct buf *bp = file_read(file, reading->block, reading->last);
    reading->in_policy = false;
    judge_result(file, bp);
    if (bp != NULL) {
        brelse(bp);
    }

    struct use *use = use_of(layouts[file].dev, reading->disk_block);
    if (use->is_unasked) {
        figures.used++;
        use->is_unasked = false;
    }
}

void begin_read(int file, uint32_t block, uint32_t last) {
    readings[file] = (struct reading){block, layouts[file].disk_blocks[block], last, false, false};
    sim_start(file + 1, read_block, "readahead_bread");
}

void end_read(struct buf *bp, bool failed) {
    const struct use *use = use_of(bp->dev, bp->block);
    if (failed && use != NULL && use->file != NO_FILE &&
        readings[use->file].disk_block == bp->block) {
        readings[use->file].failed = true;
    }
    interrupt(bp, failed);
}

void read_alone(int file, uint32_t block, uint32_t last, bool (*fails)(const struct buf *bp)) {
    begin_read(file, block, last);
    settle();
    for (int reads = 0; disk_oldest() != NULL; reads++) {
        check_rules();
        if (reads == AREA_BLOCKS) {
            scenario_fail(GIVES_THE_BLOCK, "it reads on for ever when it is asked for block %u",
                          block);
        }
        struct buf *bp = disk_oldest();
        end_read(bp, fails != NULL && fails(bp));
        settle();
    }
    check_rules();
    if (sim_task(file + 1)->state != TASK_IDLE) {
        scenario_fail(TASK_SAYS("It does not deadlock"), "the reader of block %u waits for %s",
                      block, process_state(file + 1));
    }

    int lead = figures.ahead - figures.used;
    if (lead > figures.lead) {
        figures.lead = lead;
    }
}
