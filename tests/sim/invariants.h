// What must be true of the cache whenever its lock is free: the invariants in bio/pool.h, and that
// the cache's own bookkeeping agrees with its buffers and with the disk.
#pragma once

#include <stdint.h>

// Calls sim_fail with the first thing that is wrong. Survives lists that are damaged.
void check_invariants(void);

// Changes whenever a list, or a buffer's identity or status, changes.
uint64_t guarded_digest(void);
