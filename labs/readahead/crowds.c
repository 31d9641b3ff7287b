// Many readers at once, in schedules that are drawn from the seed.
#include "labs/readahead/readers.h"

#define CROWDS       30 // how many times a test runs a crowd of readers
#define CROWD_BLOCKS 40 // in each of their files
#define STEPS_MAX    1000000
#define FAILURE_ODDS 10 // on a failing disk, one read in this many fails

#define NO_DEADLOCK TASK_SAYS("It does not deadlock, with many readers in 8 buffers")

static uint32_t positions[FILES]; // the block that each reader last asked for

// Has the disk finish one of its reads, chosen at random.
static void end_some_read(bool may_fail) {
    struct buf *bp = &cache.buffers[chance_below(cache.nbuf)];
    if (disk_transfer(bp) == TRANSFER_NONE) {
        bp = disk_oldest();
    }
    end_read(bp, may_fail && chance_below(FAILURE_ODDS) == 0);
}

// Gives an idle reader its next block: the same one, the one after, or one further on.
static void go_on(int file) {
    uint32_t block = positions[file];
    if (chance_below(8) == 0) {
        block += chance_below(6);
    } else {
        block++;
    }
    if (block >= CROWD_BLOCKS) {
        return;
    }

    // Now and then, the block is the first of a longer request.
    uint32_t last = block;
    if (chance_below(4) == 0) {
        last += chance_below(8);
    }
    positions[file] = block;
    begin_read(file, block, last < CROWD_BLOCKS ? last : block);
}

// Lets one process, or the disk, take a step. Returns false if none of them can.
static bool move_crowd(bool may_fail) {
    int ready[FILES];
    int count = 0;
    for (int pid = 1; pid <= FILES; pid++) {
        if (sim_task(pid)->state == TASK_IDLE) {
            go_on(pid - 1);
        }
        if (sim_task(pid)->state == TASK_READY) {
            ready[count++] = pid;
        }
    }

    // The disk is one more choice, after the processes.
    int choices = count;
    if (disk_oldest() != NULL || count == 0) {
        choices++;
    }
    int chosen = chance_below(choices);
    if (chosen < count) {
        step(ready[chosen]);
    } else if (disk_oldest() != NULL) {
        end_some_read(may_fail);
    } else {
        return false;
    }
    return true;
}

// Has all the processes read their files at once, in a random order, and checks that all finish.
static void run_crowds(int nbuf_min, int nbuf_max, bool may_fail) {
    scenario_tell("%d processes read a file each, all at once%s", FILES,
                  may_fail ? ", while one read in ten fails" : "");
    for (uint64_t number = 0; number < CROWDS; number++) {
        chance_start(number);
        boot((struct setup){.nbuf = chance_between(nbuf_min, nbuf_max)});
        sim_check_steps(false);
        for (int file = 0; file < FILES; file++) {
            lay_out_file(file, CROWD_BLOCKS, CROWD_BLOCKS);
            file_open(file, &layouts[file]);
            positions[file] = 0;
            begin_read(file, 0, 0);
        }
        for (int steps = 0; move_crowd(may_fail); steps++) {
            check_rules();
            if (steps == STEPS_MAX) {
                scenario_fail(NO_DEADLOCK, "the readers go round for ever");
            }
        }
        for (int pid = 1; pid <= FILES; pid++) {
            if (sim_task(pid)->state != TASK_IDLE) {
                scenario_fail(NO_DEADLOCK, "with NBUF=%d, process %d holds %d and waits for %s",
                              cache.nbuf, pid, sim_task(pid)->holder.buffers, process_state(pid));
            }
        }
    }
}

TEST(policy_crowds_in_small_pools) {
    run_crowds(8, 12, false);
}

TEST(policy_crowds_on_failing_disks) {
    run_crowds(8, 64, true);
}
