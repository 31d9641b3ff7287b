// bwrite, the delayed write, and the interrupt handler's part in them.
#include "abi/errno.h"
#include "drive.h"

TEST(bwrite_synchronous_waits_and_then_releases) {
    uint32_t contents = scribble(99);
    put(A, CALL_BWRITE, 99);
    expect_process(A, "the transfer of block 99");
    assert_int_equal(sim_task(A)->reason, SLEEP_BUFFER_IO);
    expect_disk("write 99");
    wakeup(&buffer(99)->io); // too soon
    resume(A);
    expect_process(A, "the transfer of block 99");
    complete(99);
    expect_status(99, "BV");
    resume(A);
    expect_process(A, "done");
    assert_int_equal(call_of(A)->status, 0);
    expect_free_list("3 5 4 28 97 10 99");
    assert_int_equal(disk_contents(0, 99), contents);
    assert_int_equal(cache.stat.irq_brelse, 0);
}

TEST(bwrite_synchronous_does_not_make_a_delayed_buffer_old) {
    figure_make_delayed(buffer(99));
    put(A, CALL_BWRITE, 99);
    expect_status(99, "BVI");
    complete(99);
    resume(A);
    expect_free_list("3 5 4 28 97 10 99");
}

TEST(bwrite_synchronous_reports_a_failure) {
    put(A, CALL_BWRITE, 99);
    complete_with_error(99);
    expect_status(99, "BE");
    resume(A);
    assert_int_equal(call_of(A)->status, -EIO);
    expect_status(99, "-");
    expect_free_list("99 3 5 4 28 97 10");
}

TEST(bwrite_asynchronous_returns_at_once_and_the_handler_releases) {
    uint32_t contents = scribble(99);
    put(A, CALL_BWRITE_ASYNC, 99);
    expect_process(A, "done");
    assert_int_equal(call_of(A)->status, 0);
    expect_status(99, "BVIA");
    complete(99);
    expect_status(99, "V");
    expect_free_list("3 5 4 28 97 10 99");
    assert_int_equal(disk_contents(0, 99), contents);
    assert_int_equal(cache.stat.irq_brelse, 1);
}

// The earliest moment at which another hart could take the interrupt.
TEST(bwrite_marks_a_delayed_buffer_old_before_the_driver_has_it) {
    figure_make_delayed(buffer(99));
    call_begin(A, (struct call){.kind = CALL_BWRITE_ASYNC, .bp = buffer(99)});
    while (disk_oldest() == NULL) {
        step(A);
    }
    expect_status(99, "BVIOA");
    complete(99);
    expect_free_list("99 3 5 4 28 97 10");
    expect_status(99, "V");
}

TEST(bwrite_makes_a_buffer_from_getblk_valid) {
    get(A, CALL_GETBLK, 18);
    put(A, CALL_BWRITE_ASYNC, 18);
    expect_status(18, "BVIA");
    get(A, CALL_GETBLK, 19);
    put(A, CALL_BWRITE, 19);
    expect_status(19, "BVI");
    assert_int_equal(disk_started(TRANSFER_READ), 0);
}

TEST(bwrite_asynchronous_wakes_a_waiter_from_the_handler) {
    put(A, CALL_BWRITE_ASYNC, 99);
    get(A, CALL_GETBLK, 99);
    expect_process(A, "block 99, which is at the disk");
    complete(99);
    assert_ptr_equal(resume(A), buffer(99));
}

TEST(bwrite_asynchronous_that_fails_leaves_nothing_that_the_disk_lacks) {
    figure_make_delayed(buffer(99));
    put(A, CALL_BWRITE_ASYNC, 99);
    complete_with_error(99);
    expect_status(99, "-");
    expect_free_list("99 3 5 4 28 97 10");
}

TEST(bdwrite_marks_and_releases_to_the_tail_with_no_io) {
    put(A, CALL_BDWRITE, 99);
    expect_process(A, "done");
    expect_status(99, "VD");
    expect_free_list("3 5 4 28 97 10 99");
    expect_disk("");
    assert_int_equal(cache.stat.delayed_writes, 1);
}

TEST(bdwrite_makes_a_buffer_from_getblk_valid) {
    get(A, CALL_GETBLK, 18);
    uint32_t contents = scribble(18);
    put(A, CALL_BDWRITE, 18);
    assert_ptr_equal(get(B, CALL_BREAD, 18), buffer(18));
    assert_int_equal(buf_contents(buffer(18)), contents);
}

TEST(bdwrite_many_times_costs_one_write) {
    uint32_t contents = 0;
    for (int i = 0; i < 5; i++) {
        get(A, CALL_BREAD, 4);
        contents = scribble(4);
        put(A, CALL_BDWRITE, 4);
    }
    get(A, CALL_BSYNC, 0);
    complete(4);
    assert_int_equal(disk_started(TRANSFER_WRITE), 1);
    assert_int_equal(disk_contents(0, 4), contents);
}
