// Keeping each hart's TLB, and its instruction cache, up to date with the space that it runs.
//
// The kernel never goes through a user mapping, so a change to one costs no flush until the process
// next returns to user mode.
#pragma once

#include "mm/space.h"

// What each hart's TLB may hold.
extern struct tlb {
    struct space *space;
    uint64_t version;
} __attribute__((aligned(CACHE_LINE))) tlbs[HART_MAX];

void tlb_load(struct space *space);

// Makes this hart use the space's mappings and instructions as they are now.
static inline void tlb_activate(struct space *space) {
    if (tlbs[this_hart()->number].version != space->version) {
        tlb_load(space);
    }
}

// The caller of the rest holds memory_lock.

// Notes that a mapping was removed, moved or narrowed.
void tlb_outdate(struct space *space);

// The same, for a space that may be running on another hart.
void tlb_revoke(struct space *space);

// Notes that the running process has new instructions: each hart runs fence.i before it runs them.
void tlb_new_text(struct space *space);
