// Counting and forbidding a process's system calls. The numbers leave room for abi/syscall.h to
// grow.
#pragma once

#include "abi/types.h"

#define SYS_callinfo 120 // (pid, number, struct callinfo *)
#define SYS_forbid   121 // (const int *numbers, size_t count)

#define CALL_LIMIT 128 // every call's number is below this
#define FORBID_MAX 32  // numbers in one call of forbid

struct callinfo {
    uint64_t made;
    uint64_t refused; // of those
};
