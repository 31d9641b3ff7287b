// What the task asks for beyond tests/host/.
#include "labs/runner/any_design.h"
#include "labs/runner/task_says.h"
#include "tests/host/drive.h"

#define SCENARIOS  120
#define LARGE_NBUF 4200  // the real pool has thousands of buffers
#define LONG_TIME  66000 // more requests than 16 bits can count

#define PROMISES TASK_SAYS("All that bio.h promises still holds")

TEST(state_is_small) {
    if (sim_static_bytes() >= (size_t)16 * 1024 || sizeof(struct buf) > 512) {
        fail_msg("struct cache and the static variables should be under 16 KiB and struct buf at "
                 "most 512 bytes, but they have %zu and %zu",
                 sim_static_bytes(), sizeof(struct buf));
    }
}

TEST(contract_sync_does_not_wait_for_a_buffer_that_has_changed_blocks) {
    sim_init(1, 1);
    get(A, CALL_GETBLK, 7);
    put(A, CALL_BWRITE, 7);
    finish();
    get(A, CALL_BREAD, 8);
    get(B, CALL_BSYNC, 0);
    expect_process(B, "done");
}

TEST(policy_in_drawn_scenarios) {
    struct sentences task = {
        .invariants = TASK_SAYS("The invariants at the top of pool.h hold"),
        .promises = PROMISES,
        .delayed_writes = TASK_SAYS("A delayed write reaches the disk before its buffer is reused"),
        .sleep = PROMISES,
    };
    any_design_run(task, SCENARIOS);
}

// Gets a block's buffer while some buffer is free, and makes it valid without the disk.
static struct buf *get_at_once(uint32_t block, const char *when) {
    call_begin(A, (struct call){.kind = CALL_GETBLK, .block = block});
    if (!sim_run(A)) {
        fail_msg("%s; that was %s", sim_failure(), when);
    }
    struct buf *bp = call_of(A)->bp;
    if (sim_task(A)->state != TASK_IDLE || bp->block != block) {
        fail_msg("the task says \"%s\", but getblk gives no buffer for block %u %s, though one is "
                 "free",
                 PROMISES, block, when);
    }
    bp->status |= B_VALID;
    return bp;
}

static void use(uint32_t block, const char *when) {
    run(A, (struct call){.kind = CALL_BRELSE, .bp = get_at_once(block, when)});
}

TEST(policy_gives_up_a_buffer_however_often_it_was_used) {
    sim_init(2, 2);
    sim_check_steps(false);
    for (uint32_t i = 0; i < 2 * LONG_TIME; i++) {
        use(i % 2, "in a long run of hits");
    }
    get_at_once(2, "after a long run of hits");
    get_at_once(3, "after a long run of hits");
}

// With one buffer the victim is forced, whatever a clock or a counter has come to.
TEST(policy_finds_a_victim_for_a_long_time) {
    sim_init(1, 1);
    sim_check_steps(false);
    for (uint32_t block = 0; block < LONG_TIME; block++) {
        use(block, "in a long run of misses");
    }
}

TEST(policy_can_use_every_buffer_of_a_large_pool) {
    static struct buf headers[LARGE_NBUF];
    static uint8_t data[LARGE_NBUF][BLOCK_SIZE];
    static struct list queues[LARGE_NBUF];
    const char *when = "in a pool of thousands of buffers";
    sim_check_steps(false);
    sim_init_in(headers, data[0], LARGE_NBUF, queues, LARGE_NBUF);

    // Fill the pool, and use every third block again. Then take all its buffers for other blocks.
    for (uint32_t block = 0; block < LARGE_NBUF; block++) {
        use(block, when);
    }
    for (uint32_t block = LARGE_NBUF - 1; block >= 3; block -= 3) {
        use(block, when);
    }
    for (uint32_t block = LARGE_NBUF; block < 2 * LARGE_NBUF; block++) {
        get_at_once(block, when);
    }
}
