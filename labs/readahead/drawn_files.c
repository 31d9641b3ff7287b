// Files of every shape, read in any order and in requests of any length, as the seed has it. No
// bound applies to such a reader, but readers.c holds each read to the task's rules.
#include "labs/readahead/readers.h"

#define OPEN_FILES 3
#define STEPS      16

static uint32_t positions[OPEN_FILES]; // the block that each reader would come to next
static bool readahead_off;
static bool may_fail;

// Sizes lie at the edges of the direct blocks and of the first indirect block.
static void draw_layout(int file, const char *verb) {
    static const uint32_t sizes[] = {1, 2, 7, 8, 40, 263, 264, FILE_BLOCKS_MAX};
    static const uint32_t run_lengths[] = {1, 2, 7, 100, FILE_BLOCKS_MAX, FILE_BLOCKS_MAX};
    uint32_t blocks = ONE_OF(sizes);
    uint32_t run_length = ONE_OF(run_lengths);
    lay_out_file(file, blocks, run_length);
    if (run_length < blocks) {
        scenario_tell("file %d is %s with %u blocks, data and holes by turns of %u", file, verb,
                      blocks, run_length);
    } else {
        scenario_tell("file %d is %s with %u blocks", file, verb, blocks);
    }
}

static void begin(int number) {
    static const int pools[] = {8, 8, 9, 16, 64, 512};
    static const uint32_t first_blocks[] = {2, 65536 - 20, (1 << 24) - 20, 1 << 30};
    struct setup setup = {.nbuf = ONE_OF(pools), .readahead_off = readahead_off};
    setup.first_block = ONE_OF(first_blocks);
    setup.scattered = number % 3 == 0;
    setup.needs_guard = may_fail; // so that only the test `crowds` depends on it
    scenario_tell("NBUF=%d%s", setup.nbuf, readahead_off ? " readahead=off" : "");
    boot(setup);
    sim_check_steps(false);
    for (int file = 0; file < OPEN_FILES; file++) {
        draw_layout(file, "opened");
        file_open(file, &layouts[file]);
    }
}

static bool one_in_four(const struct buf *bp) {
    (void)bp;
    return chance_below(4) == 0;
}

static bool if_unawaited(const struct buf *bp) {
    return (bp->status & B_ASYNC) != 0;
}

// The ways in which the disk may behave during a step.
static const struct fault {
    bool (*fails)(const struct buf *bp);
    const char *text;
} faults[] = {
    {NULL, ""},
    {one_in_four, ", while one read in four fails"},
    {is_indirect, ", while reads of indirect blocks fail"},
    {if_unawaited, ", while each read-ahead fails"},
};

// Mostly the reader goes on from where it was.
static uint32_t draw_position(int file) {
    uint32_t blocks = layouts[file].blocks;
    uint32_t here = positions[file];
    const uint32_t jumps[] = {
        0,
        here + blocks - 1,
        here + 1,
        blocks - 1 - (uint32_t)chance_below(20),
        (uint32_t)chance_between(245, 263),
        (uint32_t)chance_below((int)blocks),
    };
    return (chance_below(3) == 0 ? ONE_OF(jumps) : here) % blocks;
}

static void read_some(int file) {
    static const uint32_t requests[] = {1, 1, 1, 2, 5, 300};
    const struct layout *layout = &layouts[file];
    uint32_t request = ONE_OF(requests);
    struct fault fault = may_fail ? ONE_OF(faults) : faults[0];
    uint32_t first = draw_position(file);
    uint32_t end = first + (uint32_t)chance_between(1, 24);
    if (end > layout->blocks) {
        end = layout->blocks;
    }
    scenario_tell("file %d is read from block %u to %u, %u in each request%s", file, first, end - 1,
                  request, fault.text);

    for (uint32_t block = first; block < end; block++) {
        uint32_t last = block - (block - first) % request + request - 1;
        if (layout->disk_blocks[block] != 0) {
            read_alone(file, block, last < layout->blocks ? last : layout->blocks - 1, fault.fails);
        }
    }
    positions[file] = end;
}

// Now and then another process truncates the file and writes it anew, while it stays open here.
static void take_step(void) {
    int file = chance_below(OPEN_FILES);
    if (chance_below(8) == 0) {
        draw_layout(file, "written anew");
        file_changed(file);
    } else {
        read_some(file);
    }
}

TEST(policy_holes_and_ends_of_drawn_files) {
    scenarios_run((struct scenarios){30, STEPS, begin, take_step, NULL});
}

TEST(policy_failures_in_drawn_files) {
    may_fail = true;
    scenarios_run((struct scenarios){30, STEPS, begin, take_step, NULL});
}

TEST(policy_off_in_drawn_files) {
    readahead_off = true;
    scenarios_run((struct scenarios){15, STEPS, begin, take_step, NULL});
}
