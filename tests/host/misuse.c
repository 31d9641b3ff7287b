// Each misuse of a buffer stops at once, and names the process, the buffer and the call site.
#include "drive.h"

TEST(misuse_returning_to_user_mode_with_a_buffer) {
    get(A, CALL_GETBLK, 4);
    get(B, CALL_RETURN_TO_USER, 0);
    expect_panic(A, (struct call){.kind = CALL_RETURN_TO_USER},
                 "process 1 returned to user mode with a buffer held: "
                 "buffer 1 (device 0, block 4), last taken in getblk");
}

TEST(misuse_is_not_seen_in_a_buffer_left_to_the_driver) {
    get(A, CALL_READ_AHEAD, 18);
    get(A, CALL_RETURN_TO_USER, 0);
    expect_process(A, "done");
    expect_status(18, "BIA");
}

TEST(misuse_releasing_a_free_buffer) {
    struct buf *bp = get(A, CALL_GETBLK, 4);
    put(A, CALL_BRELSE, 4);
    expect_panic(A, (struct call){.kind = CALL_BRELSE, .bp = bp},
                 "process 1 gave a free buffer to brelse: "
                 "buffer 1 (device 0, block 4), last taken in getblk");
}

TEST(misuse_releasing_is_stopped_before_anything_changes) {
    empty_free_list();
    put(A, CALL_BRELSE, 99);
    get(A, CALL_GETBLK, 99);
    get(B, CALL_GETBLK, 99);
    get(C, CALL_GETBLK, 18);
    expect_panic(D, (struct call){.kind = CALL_BRELSE, .bp = buffer(99)},
                 "process 4 gave another process's buffer to brelse");
    expect_status(99, "BVW");
    expect_free_list("");
    expect_process(C, "any free buffer");
}

TEST(misuse_asking_for_a_block_already_held) {
    get(A, CALL_GETBLK, 4);
    expect_panic(A, (struct call){.kind = CALL_GETBLK, .block = 4},
                 "process 1 called getblk for a block that it already holds: buffer 1");
}

TEST(misuse_releasing_a_buffer_that_the_driver_has) {
    buffer(99)->status |= B_IO;
    expect_panic(A, (struct call){.kind = CALL_BRELSE, .bp = buffer(99)},
                 "process 1 gave a buffer with I/O in progress to brelse: buffer 11");
}

TEST(misuse_writing_a_buffer_of_another_process) {
    struct buf *bp = get(A, CALL_GETBLK, 4);
    expect_panic(B, (struct call){.kind = CALL_BWRITE, .bp = bp},
                 "process 2 gave another process's buffer to bwrite");
    expect_status(4, "BV");
}

TEST(misuse_delaying_the_write_of_a_free_buffer) {
    expect_panic(A, (struct call){.kind = CALL_BDWRITE, .bp = buffer(4)},
                 "process 1 gave a free buffer to bdwrite");
    expect_status(4, "V");
}
