// The RAM of the host's tests.
#pragma once

#include <stddef.h>

// Returns that many bytes of zeros, on a page boundary. If the host allows it, they lie at the same
// address in every run, so that a seed repeats the numbers of the frames too.
void *ram_create(size_t size);
