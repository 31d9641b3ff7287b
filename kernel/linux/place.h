// The first arguments of Linux's *at calls.
#pragma once

#include "abi/errno.h"
#include "linux/calls.h"
#include "linux/file_abi.h"

#include "sys/place.h"

#define PLACE_FLAGS (AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH)

// `arg` points to a descriptor and a path.
static inline struct place place_at(const uint64_t *arg, uint64_t flags) {
    return (struct place){(int)arg[0], arg[1], (int)flags & PLACE_FLAGS};
}

// Flags are an int, and the upper half of their register may hold anything.
static inline bool has_only(uint64_t flags, uint32_t allowed) {
    return ((uint32_t)flags & ~allowed) == 0;
}
