// What the task asks for beyond tests/host/.
#include "tests/host/drive.h"

TEST(misuse_writing_is_stopped_before_anything_changes) {
    figure_make_delayed(buffer(4));
    expect_panic(A, (struct call){.kind = CALL_BWRITE_ASYNC, .bp = buffer(4)},
                 "process 1 gave a free buffer to bwrite");
    expect_status(4, "VD");
}

TEST(misuse_delaying_a_write_is_stopped_before_anything_changes) {
    struct buf *bp = get(A, CALL_GETBLK, 18);
    expect_panic(B, (struct call){.kind = CALL_BDWRITE, .bp = bp},
                 "process 2 gave another process's buffer to bdwrite");
    expect_status(18, "B");
}
