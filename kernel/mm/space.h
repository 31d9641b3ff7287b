// A process's address space and its regions (Bach, section 6.5). abi/limits.h has the layout.
//
// The kernel never goes through a user mapping, so a change to one costs no TLB flush until the
// process next returns to user mode.
#pragma once

#include "abi/ipc.h"
#include "abi/limits.h"
#include "core/task.h"
#include "mm/table.h"
#include "mm/text.h"

// Places in a space's table of regions. Those before the stack are the executable's segments.
enum {
    REGION_STACK = ELF_SEGMENTS_MAX,
    REGION_HEAP,
    REGION_FIRST_SHARED,
    REGION_COUNT = REGION_FIRST_SHARED + SHM_ATTACH_MAX,
};

// Whole pages. All zeros is an unused entry.
struct region {
    uintptr_t start;
    uintptr_t end;
    pte_t rights;   // PTE_READ, PTE_WRITE and PTE_EXECUTE
    int identifier; // of a shared memory segment
};

struct space {
    pte_t *root; // fixed at boot

    // Changed by the process itself only.
    struct text text;
    uintptr_t brk;

    // Guarded by memory_lock.
    struct region regions[REGION_COUNT];
    uint64_t version;       // new whenever a TLB may be out of date; no two spaces share one
    uint64_t resident;      // pages mapped
    uint64_t private_pages; // see pte_is_private
    uint64_t promised;      // never less than private_pages
    uintptr_t pinned_start; // the swapper leaves these addresses alone
    uintptr_t pinned_end;
};

extern struct space spaces[PROC_MAX]; // by the slot of its task

static inline struct space *this_space(void) {
    return &spaces[this_task()->slot];
}

void space_init(void);

// These take memory_lock themselves, and may sleep. Where they fail, with -ENOMEM, they change
// nothing.

// For fork: both spaces then share every page until one of them writes to it.
int space_copy(struct space *child, struct space *parent);

// For exec.
int space_replace(struct space *space, const struct text *text);

void space_clear(struct space *space);

// As sbrk. Also -EINVAL, for a break below the start of the heap.
long space_move_break(struct space *space, int64_t increment, int flags);

static inline uintptr_t space_stack_top(const struct space *space) {
    return space->regions[REGION_STACK].end;
}

// What each hart's TLB may hold.
extern struct loaded_space {
    struct space *space;
    uint64_t version;
} __attribute__((aligned(CACHE_LINE))) loaded_spaces[HART_MAX];

void space_load(struct space *space);

// Makes this hart use the space's mappings and instructions as they are now.
static inline void space_activate(struct space *space) {
    if (loaded_spaces[this_hart()->number].version != space->version) {
        space_load(space);
    }
}

// The caller of the rest holds memory_lock.

// NULL if the address is in none.
struct region *space_region(struct space *space, uintptr_t address);

// Notes that a mapping was removed, moved or narrowed, or that one has new instructions.
void space_changed(struct space *space);

// As space_changed, for a space that may be running on another hart.
void space_revoke(struct space *space);

// Counts one more private page. False if it was not promised and cannot be.
bool space_add_private(struct space *space);

void space_unmap(struct space *space, uintptr_t start, uintptr_t end);
