// Calls of breada that are drawn from the seed, on blocks at the edges of what a disk can have.
// Each is compared with what figure 3.14 does, given what the cache held before it.
#include "labs/runner/scenario.h"
#include "tests/host/drive.h"

#define AS_IN_THE_FIGURE TASK_SAYS("Write breada as in figure 3.14")

static const uint32_t blocks[] = {0, 1, 2, 256, 65536, 65537, 1U << 31, UINT32_MAX};

// There is a buffer for every block, so no valid one is ever reused.
static void begin(int number) {
    (void)number;
    sim_init(SIM_DEVICES * (int)(sizeof blocks / sizeof *blocks), chance_between(1, 4));
    scenario_tell("a new pool, with blocks written DEVICE:BLOCK");
}

static unsigned status_of(int dev, uint32_t block) {
    const struct buf *bp = hash_find(dev, block);
    return bp != NULL ? bp->status : 0;
}

static void expect_status_of(const char *which, int dev, uint32_t block, unsigned status) {
    if (status_of(dev, block) != status) {
        char due[16];
        snprintf(due, sizeof due, "%s", describe_status(status));
        scenario_fail(AS_IN_THE_FIGURE, "its %s block has the status %s in place of %s", which,
                      describe_status(status_of(dev, block)), due);
    }
}

static void expect_result(struct call call, bool failed) {
    const struct buf *bp = call_of(A)->bp;
    if (sim_task(A)->state != TASK_IDLE) {
        scenario_fail(AS_IN_THE_FIGURE, "it waits for %s", process_state(A));
    }
    if (bp != (failed ? NULL : hash_find(call.dev, call.block))) {
        scenario_fail(AS_IN_THE_FIGURE, "it does not return %s",
                      failed ? "NULL" : "the buffer of its first block");
    }
    if (sim_task(A)->holder.buffers != (failed ? 0 : 1)) {
        scenario_fail(AS_IN_THE_FIGURE, "it returns with %d buffers held",
                      sim_task(A)->holder.buffers);
    }
}

// The caller releases the block, or changes it for a delayed write.
static void give_back(struct buf *bp) {
    enum call_kind kind = chance_below(3) == 0 ? CALL_BDWRITE : CALL_BRELSE;
    scenario_tell("%s %d:%u", call_name(kind), bp->dev, bp->block);
    run(A, (struct call){.kind = kind, .bp = bp});
}

static void call_breada(void) {
    struct call call = {CALL_BREADA, chance_below(SIM_DEVICES), .block = ONE_OF(blocks)};
    call.ahead = ONE_OF(blocks);
    unsigned first = status_of(call.dev, call.block);
    unsigned second = status_of(call.dev, call.ahead);

    // Other tests have a busy first block. The figure does not say whether a second block counts as
    // cached after its read has failed.
    if ((first & B_BUSY) || (second == 0 && hash_find(call.dev, call.ahead) != NULL)) {
        return;
    }
    scenario_tell("breada %d:%u, with %d:%u ahead", call.dev, call.block, call.dev, call.ahead);
    int reads_due = disk_started(TRANSFER_READ);
    run(A, call);

    bool must_read = !(first & B_VALID);
    if (must_read) {
        reads_due++;
    }
    expect_status_of("first", call.dev, call.block, must_read ? B_BUSY | B_IO : first | B_BUSY);
    if (call.ahead != call.block) {
        if (second == 0) {
            second = B_BUSY | B_IO | B_ASYNC;
            reads_due++;
        }
        expect_status_of("second", call.dev, call.ahead, second);
    }
    if (disk_started(TRANSFER_READ) != reads_due) {
        scenario_fail(AS_IN_THE_FIGURE, "it reads a block that it was not given");
    }

    bool failed = must_read && chance_below(4) == 0;
    if (must_read) {
        scenario_tell("the first read %s", failed ? "fails" : "ends");
        interrupt(hash_find(call.dev, call.block), failed);
        settle();
    }
    expect_result(call, failed);
    if (!failed) {
        give_back(call_of(A)->bp);
    }
}

static void take_step(void) {
    struct buf *bp = disk_oldest();
    if (bp != NULL && chance_below(3) == 0) {
        bool failed = chance_below(4) == 0;
        scenario_tell("the read of %d:%u %s", bp->dev, bp->block, failed ? "fails" : "ends");
        interrupt(bp, failed);
    } else {
        call_breada();
    }
}

TEST(drawn_breada_reads_just_what_the_cache_lacks) {
    scenarios_run((struct scenarios){30, 20, begin, take_step, NULL});
}
