// bsync and bforget.
#include "drive.h"

static void delay_on_device_1(uint32_t block) {
    struct buf *bp = run(D, (struct call){.kind = CALL_GETBLK, .dev = 1, .block = block});
    run(D, (struct call){.kind = CALL_BDWRITE, .bp = bp});
}

TEST(bsync_with_nothing_delayed_does_nothing) {
    get(A, CALL_BSYNC, 0);
    expect_process(A, "done");
    expect_free_list("3 5 4 28 97 10");
}

TEST(bsync_starts_every_write_and_returns_after_the_last) {
    figure_make_delayed(buffer(5));
    figure_make_delayed(buffer(28));
    get(A, CALL_BSYNC, 0);
    expect_disk("write 5, write 28");
    complete(5);
    resume(A);
    expect_process(A, "block 28, which is at the disk");
    complete(28);
    resume(A);
    expect_process(A, "done");
    assert_int_equal(disk_contents(0, 28), buf_contents(buffer(28)));
}

TEST(bsync_does_not_make_a_block_old) {
    figure_make_delayed(buffer(28));
    get(A, CALL_BSYNC, 0);
    expect_status(28, "BVIWA");
    complete(28);
    expect_free_list("3 5 4 97 10 28");
}

TEST(bsync_waits_for_a_delayed_buffer_that_is_busy) {
    figure_make_delayed(buffer(99));
    get(A, CALL_BSYNC, 0);
    expect_process(A, "block 99, which is busy");
    put(B, CALL_BRELSE, 99);
    resume(A);
    expect_disk("write 99");
}

TEST(bsync_waits_for_a_write_that_scenario_3_began) {
    figure_make_delayed(buffer(3));
    get(B, CALL_GETBLK, 18);
    get(A, CALL_BSYNC, 0);
    expect_process(A, "block 3, which is at the disk");
    complete(3);
    resume(A);
    expect_process(A, "done");
    assert_int_equal(disk_started(TRANSFER_WRITE), 1);
}

TEST(bsync_waits_for_a_write_that_was_never_delayed) {
    for (enum call_kind kind = CALL_BWRITE; kind <= CALL_BWRITE_ASYNC; kind++) {
        figure_init();
        put(B, kind, 99);
        get(A, CALL_BSYNC, 0);
        expect_process(A, "block 99, which is at the disk");
    }
}

TEST(bsync_waits_for_an_earlier_bsync) {
    figure_make_delayed(buffer(5));
    get(A, CALL_BSYNC, 0);
    get(B, CALL_BSYNC, 0);
    expect_process(B, "another process's sync");
    complete(5);
    resume(A);
    resume(B);
    expect_process(B, "done");
}

TEST(bsync_leaves_a_later_change_to_the_next_bsync) {
    figure_make_delayed(buffer(5));
    get(A, CALL_BSYNC, 0);
    complete(5);
    get(B, CALL_BREAD, 5);
    put(B, CALL_BDWRITE, 5);
    resume(A);
    expect_process(A, "done");
    get(A, CALL_BSYNC, 0);
    expect_disk("write 5");
}

TEST(bsync_leaves_other_devices_alone) {
    delay_on_device_1(7);
    get(A, CALL_BSYNC, 0);
    assert_null(disk_oldest());
    run(A, (struct call){.kind = CALL_BSYNC, .dev = 1});
    assert_ptr_equal(disk_oldest(), hash_find(1, 7));
}

TEST(bforget_drops_one_device_and_frees_its_buffers_at_the_head) {
    delay_on_device_1(7);
    run(A, (struct call){.kind = CALL_BFORGET, .dev = 1});
    assert_null(hash_find(1, 7));
    expect_free_list("- 5 4 28 97 10");
    assert_int_equal(cache.stat.dirty, 0);
    assert_null(disk_oldest());
}

TEST(bforget_waits_for_a_read_ahead) {
    sim_init(2, 2);
    get(A, CALL_READ_AHEAD, 7);
    get(A, CALL_BFORGET, 0);
    expect_process(A, "block 7, which is at the disk");
    complete(7);
    resume(A);
    expect_free_list("- -");
}
