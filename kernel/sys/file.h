// What the Linux interface shares of the calls on descriptors. Results and errors are those of the
// system calls. All may sleep.
#pragma once

#include "abi/types.h"

// file.c. `flags` may have O_CLOEXEC, and for a pipe O_NONBLOCK.
int duplicate_to(int old, int new, int flags);
int make_pipe(uintptr_t user_fds, int flags);

// poll.c. The deadline is as for poll_until.
long poll_descriptors(uintptr_t user_fds, size_t count, uint64_t deadline);
