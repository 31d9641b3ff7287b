// The limits on a policy's state.
#include "tests/host/drive.h"

TEST(state_is_small) {
    if (sim_static_bytes() >= (size_t)16 * 1024 || sizeof(struct buf) > 512) {
        fail_msg("struct cache and the static variables should be under 16 KiB and struct buf at "
                 "most 512 bytes, but they have %zu and %zu",
                 sim_static_bytes(), sizeof(struct buf));
    }
}
