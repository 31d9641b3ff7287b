// Printing a process's page table on the console. Only the superuser may.
#pragma once

#include "abi/pagemap.h"
#include <sys/syscall.h>
#include <sys/types.h>

// A pid of 0 stands for the caller. Returns the number of the process's tables, or else -1 with
// errno set.
static inline long pagemap(pid_t pid) {
    return syscall(SYS_pagemap, (long)pid);
}
