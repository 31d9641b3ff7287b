// The host's tests of the task's table of bounds. readers.h says how the figures are counted.
#include "labs/readahead/readers.h"

#define BIG_POOL   ((struct setup){.nbuf = 512})
#define SMALL_POOL ((struct setup){.nbuf = 16})

static void at_least(const char *rule, const char *name, int found, int bound) {
    if (found < bound) {
        scenario_fail(rule, "%s is %d", name, found);
    }
}

static void at_most(const char *rule, const char *name, int found, int bound) {
    if (found > bound) {
        scenario_fail(rule, "%s is %d", name, found);
    }
}

static int wasted(void) {
    return figures.ahead - figures.used;
}

static void make_file(int file, uint32_t blocks, uint32_t run_length) {
    lay_out_file(file, blocks, run_length);
    file_open(file, &layouts[file]);
}

static void boot_with_one_file(struct setup setup) {
    chance_start(0);
    boot(setup);
    make_file(0, FILE_BLOCKS_MAX, FILE_BLOCKS_MAX);
    scenario_tell("a file of %d blocks%s is opened, with NBUF=%d", FILE_BLOCKS_MAX,
                  setup.scattered ? ", which lie all over the disk," : "", setup.nbuf);
}

// Reads the blocks from `first` up to `end`, in requests of so many blocks.
static void read_in_order(uint32_t first, uint32_t end, uint32_t request) {
    scenario_tell("blocks %u to %u are read, %u in each request", first, end - 1, request);
    for (uint32_t block = first; block < end; block++) {
        uint32_t last = block - (block - first) % request + request - 1;
        read_alone(0, block, last < end ? last : end - 1, NULL);
    }
}

static void check_sequential(void) {
    const char *rule = TASK_SAYS("used at least 900, misses at most 1050");
    at_least(rule, "used", figures.used, 900);
    at_most(rule, "misses", disk_started(TRANSFER_READ), 1050);
}

TEST(policy_sequential) {
    boot_with_one_file(BIG_POOL);
    read_in_order(0, FILE_BLOCKS_MAX, 1);
    check_sequential();
}

TEST(policy_sequential_in_a_scattered_file) {
    boot_with_one_file((struct setup){.nbuf = 512, .scattered = true});
    read_in_order(0, FILE_BLOCKS_MAX, 1);
    check_sequential();
}

TEST(policy_sequential_in_long_requests) {
    boot_with_one_file(BIG_POOL);
    read_in_order(0, FILE_BLOCKS_MAX, (uint32_t)chance_between(2, 8));
    check_sequential();
}

static void read_beginning_and_then_all(bool reopen) {
    boot_with_one_file(BIG_POOL);
    read_in_order(0, 200, 1);
    if (reopen) {
        scenario_tell("the file is opened again");
        file_open(0, &layouts[0]);
    }
    read_in_order(0, FILE_BLOCKS_MAX, 1);
    at_least(TASK_SAYS("used at least 900"), "used", figures.used, 900);
}

TEST(policy_sequential_past_a_cached_beginning) {
    read_beginning_and_then_all(true);
}

TEST(policy_window) {
    boot_with_one_file(BIG_POOL);
    read_in_order(0, 200, 1);
    at_least(TASK_SAYS("lead at least 16"), "lead", figures.lead, 16);
}

TEST(policy_jumps) {
    boot_with_one_file(BIG_POOL);
    uint32_t stride = 10 * (uint32_t)chance_between(20, 79) + 7;
    scenario_tell("200 blocks are read, each %u after the last, counting round the end", stride);
    for (uint32_t i = 0; i < 200; i++) {
        uint32_t block = i * stride % FILE_BLOCKS_MAX;
        read_alone(0, block, block, NULL);
    }
    at_most(TASK_SAYS("wasted at most 20"), "wasted", wasted(), 20);
}

TEST(policy_jumps_once_and_reads_on) {
    const char *rule = TASK_SAYS("wasted at most 20, used at least 80%");
    boot_with_one_file(BIG_POOL);
    int first = chance_between(300, 600);
    read_in_order((uint32_t)first, FILE_BLOCKS_MAX, 1);
    at_most(rule, "wasted", wasted(), 20);
    at_least(rule, "used", figures.used, (FILE_BLOCKS_MAX - first) * 4 / 5);
}

TEST(policy_jumps_back_to_a_cached_beginning) {
    read_beginning_and_then_all(false);
}

// The file is twice the size of the pool, so the second pass finds none of it in the cache.
TEST(policy_jumps_back_and_reads_all_again) {
    boot_with_one_file(BIG_POOL);
    read_in_order(0, FILE_BLOCKS_MAX, 1);
    int used_before = figures.used;
    read_in_order(0, FILE_BLOCKS_MAX, 1);
    at_least(TASK_SAYS("used at least 900"), "on the second pass, used", figures.used - used_before,
             900);
}

TEST(policy_pieces) {
    chance_start(0);
    boot(BIG_POOL);
    make_file(0, FILE_BLOCKS_MAX / 2, FILE_BLOCKS_MAX);
    make_file(1, FILE_BLOCKS_MAX / 2, FILE_BLOCKS_MAX);
    scenario_tell("two files of 500 blocks are opened, with one inode number on two devices");
    scenario_tell("they are read by turns, and each block is asked for four times");
    for (uint32_t i = 0; i < 4 * FILE_BLOCKS_MAX; i++) {
        read_alone((int)(i % 2), i / 8, i / 8, NULL);
    }
    check_sequential();
}

TEST(policy_small_pool) {
    const char *rule = TASK_SAYS("used at least 800, misses at most 1100");
    boot_with_one_file(SMALL_POOL);
    read_in_order(0, FILE_BLOCKS_MAX, 1);
    at_least(rule, "used", figures.used, 800);
    at_most(rule, "misses", disk_started(TRANSFER_READ), 1100);
}

TEST(policy_holes) {
    const char *rule = TASK_SAYS("wasted 0, used at least 100");
    chance_start(0);
    boot(BIG_POOL);
    scenario_tell("five files of 50 blocks are read, in which 10 to 19 and 30 to 39 are holes");
    for (int file = 0; file < 5; file++) {
        make_file(file, 50, 10);
        for (uint32_t block = 0; block < 50; block++) {
            if (layouts[file].disk_blocks[block] != 0) {
                read_alone(file, block, block, NULL);
            }
        }
    }
    at_most(rule, "wasted", wasted(), 0);
    at_least(rule, "used", figures.used, 100);
}

// Here the rules themselves forbid any read-ahead.
TEST(policy_off) {
    boot_with_one_file((struct setup){.nbuf = 512, .readahead_off = true});
    read_in_order(0, 300, 1);
}
