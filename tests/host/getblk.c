// getblk: the book's five scenarios and two races, on the pool of its figures.
#include "drive.h"

TEST(pool_starts_as_the_figures_show) {
    expect_queue(0, "28 4 64");
    expect_queue(1, "17 5 97");
    expect_queue(2, "98 50 10");
    expect_queue(3, "3 35 99");
    expect_free_list("3 5 4 28 97 10");
    expect_status(3, "V");
    expect_status(99, "BV");
}

TEST(pool_boots_with_every_buffer_free_and_no_identity) {
    sim_init(3, 2);
    expect_free_list("- - -");
    assert_ptr_equal(get(A, CALL_GETBLK, 1), &cache.buffers[0]);
    expect_status(1, "B");
}

TEST(getblk_scenario_1_takes_the_block_off_the_free_list) {
    struct buf *bp = buffer(4);
    assert_ptr_equal(get(A, CALL_GETBLK, 4), bp);
    expect_free_list("3 5 28 97 10");
    expect_queue(0, "28 4 64");
    expect_status(4, "BV");
    assert_int_equal(cache.stat.scenario1, 1);
}

TEST(getblk_scenario_1_leaves_a_delayed_write_alone) {
    figure_make_delayed(buffer(3));
    get(A, CALL_GETBLK, 3);
    expect_status(3, "BVD");
    expect_disk("");
}

TEST(getblk_scenario_2_takes_over_the_first_free_buffer) {
    struct buf *bp = buffer(3);
    assert_ptr_equal(get(A, CALL_GETBLK, 18), bp);
    expect_queue(2, "98 50 10 18");
    expect_queue(3, "35 99");
    expect_free_list("5 4 28 97 10");
    assert_int_equal(cache.stat.scenario2, 1);
}

TEST(getblk_scenario_2_marks_the_buffer_busy_and_not_valid) {
    get(A, CALL_GETBLK, 18);
    expect_status(18, "B");
    expect_disk("");
}

TEST(getblk_tells_devices_apart) {
    sim_init(2, 1);
    struct buf *first = run(A, (struct call){.kind = CALL_GETBLK, .dev = 0, .block = 7});
    struct buf *second = run(B, (struct call){.kind = CALL_GETBLK, .dev = 1, .block = 7});
    assert_non_null(second);
    assert_ptr_not_equal(first, second);
}

TEST(getblk_hashes_on_device_plus_block) {
    run(A, (struct call){.kind = CALL_GETBLK, .dev = 1, .block = 18});
    expect_queue(3, "35 99 18");
}

TEST(getblk_scenario_3_starts_the_writes_and_does_not_wait) {
    figure_make_delayed(buffer(3));
    figure_make_delayed(buffer(5));
    struct buf *bp = buffer(4);
    assert_ptr_equal(get(A, CALL_GETBLK, 18), bp);
    expect_disk("write 3, write 5");
    expect_queue(0, "28 64");
    expect_queue(1, "17 5 97");
    expect_queue(2, "98 50 10 18");
    expect_queue(3, "3 35 99");
    expect_free_list("28 97 10");
    assert_int_equal(cache.stat.scenario3, 2);
}

TEST(getblk_scenario_3_writes_return_to_the_head) {
    figure_make_delayed(buffer(3));
    figure_make_delayed(buffer(5));
    get(A, CALL_GETBLK, 18);
    expect_status(3, "BVIOA");
    complete(3);
    expect_free_list("3 28 97 10");
    complete(5);
    expect_free_list("5 3 28 97 10");
    expect_status(3, "V");
    assert_int_equal(disk_contents(0, 3), buf_contents(buffer(3)));
}

TEST(getblk_scenario_3_searches_again_after_the_write) {
    figure_make_delayed(buffer(3));
    call_begin(A, (struct call){.kind = CALL_GETBLK, .block = 18});
    while (disk_oldest() == NULL) {
        step(A);
    }
    get(B, CALL_GETBLK, 18);
    resume(A);
    expect_process(A, "block 18, which process 2 holds");
}

TEST(getblk_scenario_3_on_the_last_free_buffer_becomes_scenario_4) {
    empty_free_list();
    put(B, CALL_BDWRITE, 3);
    struct buf *bp = buffer(3);
    get(A, CALL_GETBLK, 18);
    expect_process(A, "any free buffer");
    complete(3);
    assert_ptr_equal(resume(A), bp);
}

TEST(getblk_scenario_3_ends_when_the_write_fails) {
    empty_free_list();
    put(B, CALL_BDWRITE, 3);
    get(A, CALL_GETBLK, 18);
    complete_with_error(3);
    expect_status(3, "-");
    assert_non_null(resume(A));
    assert_int_equal(disk_started(TRANSFER_WRITE), 1);
}

TEST(getblk_scenario_4_sleeps_for_any_buffer) {
    empty_free_list();
    get(A, CALL_GETBLK, 18);
    expect_process(A, "any free buffer");
    assert_int_equal(sim_task(A)->reason, SLEEP_ANY_BUFFER);
    struct buf *bp = buffer(64);
    put(B, CALL_BRELSE, 64);
    assert_ptr_equal(resume(A), bp);
    expect_status(18, "B");
    assert_int_equal(cache.stat.scenario4, 1);
}

TEST(getblk_scenario_4_sleeps_again_if_the_buffer_has_gone) {
    empty_free_list();
    get(A, CALL_GETBLK, 18);
    put(B, CALL_BRELSE, 64);
    get(B, CALL_GETBLK, 64);
    resume(A);
    expect_process(A, "any free buffer");
    put(B, CALL_BRELSE, 64);
    assert_non_null(resume(A));
}

TEST(getblk_scenario_5_marks_the_buffer_wanted_and_sleeps) {
    get(A, CALL_GETBLK, 99);
    expect_process(A, "block 99, which is busy");
    assert_int_equal(sim_task(A)->reason, SLEEP_BUFFER);
    expect_status(99, "BVW");
    put(B, CALL_BRELSE, 99);
    assert_ptr_equal(resume(A), buffer(99));
    expect_status(99, "BV");
    expect_free_list("3 5 4 28 97 10");
    assert_int_equal(cache.stat.scenario5, 1);
}

TEST(getblk_scenario_5_waits_though_other_buffers_are_freed) {
    get(A, CALL_GETBLK, 99);
    wakeup(buffer(99)); // a sleeper may be woken when nothing has changed
    put(B, CALL_BRELSE, 64);
    settle();
    expect_process(A, "block 99, which is busy");
}

TEST(getblk_scenario_5_sleeps_again_if_another_was_quicker) {
    get(A, CALL_GETBLK, 99);
    put(B, CALL_BRELSE, 99);
    get(C, CALL_GETBLK, 99);
    resume(A);
    expect_process(A, "block 99, which process 3 holds");
    put(C, CALL_BRELSE, 99);
    assert_ptr_equal(resume(A), buffer(99));
}

// Two buffers come free, so a sleeper that did not search again would give the block a second one.
TEST(getblk_race_for_a_free_buffer) {
    empty_free_list();
    get(A, CALL_GETBLK, 18);
    get(B, CALL_GETBLK, 18);
    put(C, CALL_BRELSE, 64);
    put(C, CALL_BRELSE, 17);
    struct buf *bp = resume(B);
    resume(A);
    expect_process(A, "block 18, which process 2 holds");
    expect_free_list("17");
    put(B, CALL_BRELSE, 18);
    assert_ptr_equal(resume(A), bp);
    expect_queue(2, "98 50 10 18");
}

// B waits for block 99, but C gives its buffer to block 18 before B runs.
TEST(getblk_race_for_a_locked_buffer) {
    empty_free_list();
    struct buf *contested = buffer(99);
    get(B, CALL_GETBLK, 99);
    get(C, CALL_GETBLK, 18);
    put(A, CALL_BRELSE, 99);
    assert_ptr_equal(resume(C), contested);
    buffer(18)->status |= B_VALID;
    put(A, CALL_BRELSE, 64);
    put(C, CALL_BRELSE, 18);
    struct buf *bp = resume(B);
    assert_ptr_equal(bp, buffer(99));
    assert_ptr_not_equal(bp, contested);
    expect_status(99, "B");
}
