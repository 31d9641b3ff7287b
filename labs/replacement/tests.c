// What the task asks for beyond tests/host/.
#include "tests/host/drive.h"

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
