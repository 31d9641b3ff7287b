// The steps of the host's tests that copy. Each calls one of your functions, as a process that runs
// in `current`, and fails the test unless it does as the task says.
#pragma once

#include "labs/pagetables/user_memory.h"

// The kernel's buffer has this many bytes. A size may be larger only if a bad page, or the end of
// a string, comes first.
#define COPY_MAX (40 * PAGE_SIZE)

void try_copy_in(uintptr_t address, size_t size);
void try_copy_out(uintptr_t address, size_t size);
void try_copy_in_string(uintptr_t address, size_t size);
void try_copy_check_out(uintptr_t address, size_t size);
