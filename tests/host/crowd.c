// Crowds too large for the explorer: many processes on two failing disks, in schedules drawn from
// SEED. Like contract.c, this holds for any design of getblk.
#include "drive.h"

#define CROWDS         60
#define CALLS          300  // in each
#define LARGE_CALLS    4000 // in the one with the largest pool
#define STEPS_PER_CALL 1000
#define BLOCKS_MAX     (2 * SIM_NBUF_MAX)
#define FAILURE_ODDS   12

static struct crowd {
    int size;
    int blocks;
    int calls_left;
    int failures;
    bool begun[1 + SIM_PROCESSES]; // a call whose result has not been looked at
    int failures_before[1 + SIM_PROCESSES];
    uint32_t latest[SIM_DEVICES][BLOCKS_MAX];
    uint32_t changes;
} crowd;

static void begin(int pid, struct call call) {
    crowd.begun[pid] = true;
    crowd.failures_before[pid] = crowd.failures;
    call_begin(pid, call);
}

static void ask(int pid) {
    static const enum call_kind kinds[] = {
        CALL_BREAD,          CALL_BREAD,          CALL_BREAD,      CALL_GETBLK, CALL_GETBLK,
        CALL_BREADA_GUARDED, CALL_BREADA_GUARDED, CALL_READ_AHEAD, CALL_BSYNC,
    };
    struct call call = {.kind = kinds[chance_below(sizeof kinds / sizeof kinds[0])]};
    call.dev = chance_below(SIM_DEVICES);
    call.block = (uint32_t)chance_below(crowd.blocks);
    call.ahead = (uint32_t)chance_below(crowd.blocks);
    crowd.calls_left--;
    begin(pid, call);
}

static void use(int pid, const struct call *call) {
    static const enum call_kind kinds[] = {CALL_BRELSE,  CALL_BRELSE, CALL_BDWRITE,
                                           CALL_BDWRITE, CALL_BWRITE, CALL_BWRITE_ASYNC};
    struct buf *bp = call->bp;
    uint32_t *latest = &crowd.latest[call->dev][call->block];
    if (bp->dev != call->dev || bp->block != call->block || bp->holder != &sim_task(pid)->holder) {
        fail_msg("%s should give process %d a buffer of its own for device %d, block %u",
                 call_name(call->kind), pid, call->dev, call->block);
    }
    if ((call->kind != CALL_GETBLK || buf_valid(bp)) && buf_contents(bp) != *latest) {
        fail_msg("%s should give what was last written to device %d, block %u",
                 call_name(call->kind), call->dev, call->block);
    }
    enum call_kind kind = kinds[chance_below(sizeof kinds / sizeof kinds[0])];
    if (kind != CALL_BRELSE) {
        *latest = ++crowd.changes;
        buf_set_contents(bp, *latest);
    }
    begin(pid, (struct call){.kind = kind, .bp = bp});
}

// Gives an idle process its next call, if it has one.
static void go_on(int pid) {
    struct call call = *call_of(pid);
    bool takes = crowd.begun[pid] && (call.kind == CALL_BREAD || call.kind == CALL_GETBLK ||
                                      call.kind == CALL_BREADA_GUARDED);
    if (crowd.begun[pid] && (takes ? call.bp == NULL : call.status != 0) &&
        crowd.failures == crowd.failures_before[pid]) {
        fail_msg("%s should succeed, since no transfer failed", call_name(call.kind));
    }
    crowd.begun[pid] = false;
    if (takes && call.bp != NULL) {
        use(pid, &call);
    } else if (sim_task(pid)->holder.buffers != 0) {
        fail_msg("process %d should hold no buffer after %s", pid, call_name(call.kind));
    } else if (crowd.calls_left > 0) {
        ask(pid);
    }
}

static void end_a_transfer(void) {
    struct buf *bp = &cache.buffers[chance_below(cache.nbuf)];
    bp = disk_transfer(bp) != TRANSFER_NONE ? bp : disk_oldest();
    if (bp != NULL && sim_task(disk_handler(bp))->state == TASK_IDLE) {
        bool failed = chance_below(FAILURE_ODDS) == 0;
        crowd.failures += failed;
        if (failed && disk_transfer(bp) == TRANSFER_WRITE) {
            crowd.latest[bp->dev][bp->block] = disk_contents(bp->dev, bp->block);
        }
        step(disk_complete(bp, failed));
    }
}

// False if nothing at all can move.
static bool move_something(void) {
    int ready[SIM_TASKS];
    int count = 0;
    for (int task = 1; task < SIM_TASKS; task++) {
        if (task <= crowd.size && sim_task(task)->state == TASK_IDLE) {
            go_on(task);
        }
        if (sim_task(task)->state == TASK_READY) {
            ready[count++] = task;
        }
    }
    int chosen = chance_below(count + 1);
    if (chosen < count) {
        step(ready[chosen]);
    } else if (count > 0 || disk_oldest() != NULL) {
        end_a_transfer();
    } else {
        return false;
    }
    return true;
}

static void run_crowd(int nbuf, int mounts, int calls) {
    sim_init(nbuf, chance_between(1, nbuf));
    crowd = (struct crowd){.size = chance_between(2, SIM_PROCESSES), .calls_left = calls};
    crowd.blocks = chance_between(nbuf / 2 + 1, 2 * nbuf);
    for (uint32_t i = 0; i < SIM_DEVICES * BLOCKS_MAX; i++) {
        crowd.latest[i % 2][i / 2] = disk_contents((int)(i % 2), i / 2);
    }
    for (int i = 0; i < mounts; i++) {
        run_to_end(A, (struct call){.kind = CALL_BKEEP, .block = 1});
    }
    for (int steps = 0; move_something(); steps++) {
        if (steps == calls * STEPS_PER_CALL) {
            fail_msg("%d processes in %d buffers go round for ever", crowd.size, nbuf);
        }
    }
    for (int pid = 1; pid <= crowd.size; pid++) {
        if (sim_task(pid)->state != TASK_IDLE) {
            fail_msg("deadlock among %d processes in %d buffers: process %d waits for %s",
                     crowd.size, nbuf, pid, process_state(pid));
        }
    }
    for (int dev = 0; dev < SIM_DEVICES; dev++) {
        run_to_end(A, (struct call){.kind = CALL_BSYNC, .dev = dev});
        for (int block = 0; block < crowd.blocks; block++) {
            if (disk_contents(dev, (uint32_t)block) != crowd.latest[dev][block]) {
                fail_msg("after sync, device %d should have the last write of block %d", dev,
                         block);
            }
        }
    }
    assert_int_equal(cache.stat.busy, mounts);
}

TEST(crowds_in_small_pools_lose_nothing_and_come_to_an_end) {
    for (uint64_t number = 0; number < CROWDS; number++) {
        chance_start(number);
        int nbuf = chance_between(2, 12);
        run_crowd(nbuf, chance_between(0, nbuf / 2), CALLS);
    }
}

TEST(crowds_in_a_large_pool_do_as_well) {
    chance_start(CROWDS);
    sim_check_steps(false);
    run_crowd(chance_between(SIM_NBUF_MAX * 3 / 4, SIM_NBUF_MAX), 1, LARGE_CALLS);
    sim_check_steps(true);
}
