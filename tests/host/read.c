// bread and breada, branch by branch.
#include "drive.h"

static void expect_contents(const struct buf *bp, uint32_t block) {
    assert_ptr_equal(bp, buffer(block));
    assert_int_equal(buf_contents(buffer(block)), disk_contents(0, block));
    expect_status(block, "BV");
}

// Another process reads a block and lets it go, between two steps of the one under test.
static void bring_in(uint32_t block) {
    get(B, CALL_BREAD, block);
    complete(block);
    resume(B);
    put(B, CALL_BRELSE, block);
}

TEST(bread_of_a_cached_block_does_no_io) {
    expect_contents(get(A, CALL_BREAD, 4), 4);
    assert_int_equal(disk_started(TRANSFER_READ), 0);
}

TEST(bread_of_a_new_block_sleeps_until_the_interrupt) {
    get(A, CALL_BREAD, 18);
    expect_process(A, "the transfer of block 18");
    assert_int_equal(sim_task(A)->reason, SLEEP_BUFFER_IO);
    expect_disk("read 18");
    expect_status(18, "BI");
    complete(18);
    expect_free_list("5 4 28 97 10");
    expect_contents(resume(A), 18);
}

TEST(bread_of_a_new_block_sleeps_again_if_it_is_woken_too_soon) {
    get(A, CALL_BREAD, 18);
    wakeup(&buffer(18)->io);
    resume(A);
    expect_process(A, "the transfer of block 18");
}

TEST(bread_reads_a_cached_block_that_is_not_valid) {
    buffer(4)->status &= ~B_VALID;
    get(A, CALL_BREAD, 4);
    expect_disk("read 4");
}

TEST(bread_does_not_sleep_if_the_interrupt_came_first) {
    call_begin(A, (struct call){.kind = CALL_BREAD, .block = 18});
    while (disk_oldest() == NULL) {
        step(A);
    }
    complete(18);
    expect_contents(resume(A), 18);
}

TEST(bread_by_two_processes_reads_once) {
    get(A, CALL_BREAD, 18);
    get(B, CALL_BREAD, 18);
    complete(18);
    expect_process(B, "block 18, which process 1 holds");
    resume(A);
    put(A, CALL_BRELSE, 18);
    expect_contents(resume(B), 18);
    assert_int_equal(disk_started(TRANSFER_READ), 1);
}

TEST(bread_that_fails_gives_no_buffer_and_frees_it_at_the_head) {
    get(A, CALL_BREAD, 18);
    complete_with_error(18);
    expect_status(18, "BE");
    assert_null(resume(A));
    expect_process(A, "done");
    expect_status(18, "-");
    expect_free_list("18 5 4 28 97 10");
}

TEST(bread_after_a_failure_tries_the_disk_again) {
    get(A, CALL_BREAD, 18);
    complete_with_error(18);
    resume(A);
    get(A, CALL_BREAD, 18);
    complete(18);
    expect_contents(resume(A), 18);
}

// The first block is taken with getblk: bread would sleep before the second read had begun.
TEST(breada_with_neither_cached_starts_both_reads_before_it_sleeps) {
    get_ahead(A, CALL_BREADA, 18, 19);
    expect_process(A, "the transfer of block 18");
    expect_disk("read 18, read 19");
    assert_ptr_equal(disk_oldest(), buffer(18));
    complete(18);
    expect_contents(resume(A), 18);
    expect_disk("read 19");
}

TEST(breada_leaves_the_second_buffer_busy_until_the_handler_releases_it) {
    get_ahead(A, CALL_BREADA, 18, 19);
    expect_status(19, "BIA");
    complete(19);
    expect_status(19, "V");
    expect_free_list("4 28 97 10 19");
    expect_process(A, "the transfer of block 18");
    assert_int_equal(cache.stat.irq_brelse, 1);
}

TEST(breada_with_the_first_cached_does_not_wait) {
    expect_contents(get_ahead(A, CALL_BREADA, 28, 19), 28);
    expect_disk("read 19");
}

TEST(breada_with_the_second_cached_leaves_it_where_it_is) {
    get_ahead(A, CALL_BREADA, 18, 4);
    expect_disk("read 18");
    expect_free_list("5 4 28 97 10");
}

TEST(breada_does_not_wait_for_a_second_block_that_is_busy) {
    expect_contents(get_ahead(A, CALL_BREADA, 4, 99), 4);
    expect_status(99, "BV");
    expect_disk("");
}

TEST(breada_reads_ahead_before_it_waits_for_a_busy_first_block) {
    get_ahead(A, CALL_BREADA, 99, 19);
    expect_process(A, "block 99, which is busy");
    expect_disk("read 19");
}

TEST(breada_reads_a_first_block_that_its_own_read_ahead_evicted) {
    get_ahead(A, CALL_BREADA, 3, 19);
    expect_disk("read 3, read 19");
    complete(3);
    expect_contents(resume(A), 3);
}

// Takes a breada so many steps. False if it has a buffer for `watched` by then, or can go no
// further.
static bool begin_breada(uint32_t block, uint32_t watched, int steps) {
    figure_init();
    call_begin(A, (struct call){.kind = CALL_BREADA, .block = block, .ahead = 19});
    for (int i = 0; i < steps && sim_task(A)->state == TASK_READY; i++) {
        step(A);
    }
    return sim_task(A)->state == TASK_READY && hash_find(0, watched) == NULL;
}

TEST(breada_does_not_read_a_first_block_that_arrived_meanwhile) {
    for (int steps = 0; begin_breada(18, 18, steps); steps++) {
        bring_in(18);
        expect_contents(resume(A), 18);
        expect_disk("read 19");
    }
}

TEST(breada_releases_a_second_block_that_arrived_meanwhile) {
    for (int steps = 0; begin_breada(28, 19, steps); steps++) {
        bring_in(19);
        expect_contents(resume(A), 28);
        expect_status(19, "V");
        expect_disk("");
    }
}

TEST(breada_reads_a_first_block_that_is_cached_but_not_valid) {
    buffer(4)->status &= ~B_VALID;
    get_ahead(A, CALL_BREADA, 4, 19);
    expect_disk("read 4, read 19");
    complete(4);
    expect_contents(resume(A), 4);
}

TEST(breada_with_the_same_block_twice_reads_it_once) {
    get_ahead(A, CALL_BREADA, 18, 18);
    complete(18);
    expect_contents(resume(A), 18);
    assert_int_equal(disk_started(TRANSFER_READ), 1);
}

TEST(breada_makes_a_reader_of_the_second_block_wait_for_the_handler) {
    get_ahead(A, CALL_BREADA, 28, 19);
    get(B, CALL_BREAD, 19);
    expect_process(B, "block 19, which is at the disk");
    complete(19);
    expect_contents(resume(B), 19);
    assert_int_equal(disk_started(TRANSFER_READ), 1);
    assert_int_equal(cache.stat.readahead, 1);
    assert_int_equal(cache.stat.readahead_used, 1);
}

TEST(breada_gives_no_buffer_if_the_first_read_fails) {
    get_ahead(A, CALL_BREADA, 18, 19);
    complete_with_error(18);
    assert_null(resume(A));
    expect_process(A, "done");
    expect_free_list("18 4 28 97 10");
}

TEST(breada_is_not_troubled_if_the_second_read_fails) {
    get_ahead(A, CALL_BREADA, 18, 19);
    complete_with_error(19);
    expect_status(19, "-");
    expect_free_list("19 4 28 97 10");
    complete(18);
    expect_contents(resume(A), 18);
}

TEST(breada_that_failed_ahead_leaves_the_read_to_whoever_wants_the_block) {
    get_ahead(A, CALL_BREADA, 28, 19);
    complete_with_error(19);
    get(B, CALL_BREAD, 19);
    complete(19);
    expect_contents(resume(B), 19);
    assert_int_equal(cache.stat.readahead_used, 0);
}
