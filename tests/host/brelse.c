// brelse: whom it wakes, and where it puts the buffer.
#include "drive.h"

TEST(brelse_puts_a_valid_buffer_at_the_tail) {
    put(A, CALL_BRELSE, 99);
    expect_free_list("3 5 4 28 97 10 99");
    expect_status(99, "V");
}

TEST(brelse_puts_a_buffer_that_is_not_valid_at_the_head) {
    buffer(99)->status &= ~B_VALID;
    put(A, CALL_BRELSE, 99);
    expect_free_list("99 3 5 4 28 97 10");
}

TEST(brelse_puts_an_old_buffer_at_the_head_and_clears_the_mark) {
    buffer(99)->status |= B_OLD;
    put(A, CALL_BRELSE, 99);
    expect_free_list("99 3 5 4 28 97 10");
    expect_status(99, "V");
}

TEST(brelse_clears_the_marks_of_the_last_transfer) {
    buffer(99)->status |= B_ASYNC | B_ERROR;
    put(A, CALL_BRELSE, 99);
    expect_status(99, "V");
}

TEST(brelse_keeps_the_free_list_in_order_of_use) {
    static const uint32_t used[] = {4, 3, 97, 4};
    for (int i = 0; i < 4; i++) {
        get(A + i, CALL_GETBLK, used[i]);
        put(A + i, CALL_BRELSE, used[i]);
    }
    expect_free_list("5 28 10 3 97 4");
}

TEST(brelse_wakes_all_who_wait_for_this_buffer_or_for_any) {
    empty_free_list();
    get(A, CALL_GETBLK, 99);
    get(B, CALL_GETBLK, 99);
    get(C, CALL_GETBLK, 18);
    get(D, CALL_GETBLK, 19);
    put(D + 1, CALL_BRELSE, 99);
    expect_process(A, "ready");
    expect_process(B, "ready");
    expect_process(C, "ready");
    expect_process(D, "ready");
    expect_status(99, "V");
}

TEST(brelse_does_not_wake_those_who_wait_for_another_buffer) {
    get(A, CALL_GETBLK, 35);
    put(B, CALL_BRELSE, 99);
    expect_process(A, "block 35, which is busy");
}

TEST(brelse_keeps_a_delayed_write) {
    figure_make_delayed(buffer(99));
    put(A, CALL_BRELSE, 99);
    expect_status(99, "VD");
    expect_free_list("3 5 4 28 97 10 99");
    expect_disk("");
}

TEST(brelse_wakes_sleepers_whichever_end_the_buffer_goes_to) {
    static const unsigned statuses[] = {B_BUSY, B_BUSY | B_VALID | B_OLD, B_BUSY | B_ERROR};
    for (int i = 0; i < 3; i++) {
        figure_init();
        empty_free_list();
        buffer(99)->status = statuses[i];
        get(A, CALL_GETBLK, 99);
        get(B, CALL_GETBLK, 18);
        put(C, CALL_BRELSE, 99);
        expect_process(A, "ready");
        expect_process(B, "ready");
        assert_false(cache.any_wanted);
    }
}
