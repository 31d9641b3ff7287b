// What the task asks for beyond tests/host/: getblk searches again as often as it must.
#include "tests/host/drive.h"

#define DEFEATS 1100

// Process A holds block 99, and takes it back each time before process B can run.
static void lose_again_and_again(uint32_t block, const char *awaited) {
    get(B, CALL_GETBLK, block);
    for (int defeats = 1; defeats <= DEFEATS; defeats++) {
        put(A, CALL_BRELSE, 99);
        get(A, CALL_GETBLK, 99);
        resume(B);
        if (sim_task(B)->state != TASK_ASLEEP) {
            fail_msg("process 2 has been woken %d times, and each time another has been quicker. "
                     "It should wait for %s again, but has returned",
                     defeats, awaited);
        }
    }
    put(A, CALL_BRELSE, 99);
    resume(B);
    expect_process(B, "done");
    assert_ptr_equal(call_of(B)->bp, buffer(block));
}

static void hold_the_last_free_buffer(void) {
    empty_free_list();
    put(A, CALL_BRELSE, 99);
    get(A, CALL_GETBLK, 99);
}

TEST(getblk_race_for_a_free_buffer_may_be_lost_any_number_of_times) {
    hold_the_last_free_buffer();
    lose_again_and_again(18, "any buffer");
}

TEST(getblk_race_for_a_locked_buffer_may_be_lost_any_number_of_times) {
    hold_the_last_free_buffer();
    lose_again_and_again(99, "its buffer");
}

TEST(getblk_scenario_3_may_come_at_every_buffer_of_a_large_pool) {
    sim_init(SIM_NBUF_MAX, SIM_NBUF_MAX / 4);
    sim_check_steps(false);
    for (uint32_t block = 0; block < SIM_NBUF_MAX; block++) {
        get(A, CALL_GETBLK, block);
        put(A, CALL_BDWRITE, block);
    }
    get(A, CALL_GETBLK, SIM_NBUF_MAX);
    if (disk_started(TRANSFER_WRITE) != SIM_NBUF_MAX) {
        fail_msg("all %d free buffers are marked for delayed write, so getblk should start to "
                 "write each before it sleeps, but it has started %d",
                 SIM_NBUF_MAX, disk_started(TRANSFER_WRITE));
    }
    expect_process(A, "any free buffer");
}
