// A record of the locks that are held, and of the lines that took them. The book has none, and a
// first reading can skip this file.
//
// A lock that is never released shows up as a hang, much later and somewhere else. With this record
// the kernel can stop at once, and name the line. Each hart has one for its spinlocks, and each
// process has one for its sleep locks.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "lib/inline.h"

// More locks than this may be held at once, but only so many are remembered.
#define HELD_LOCKS_MAX 16

// The checked kernel can afford to remember more of the calls that led to a lock.
#ifdef CHECKED
#define LOCK_CALLS_MAX 4
#else
#define LOCK_CALLS_MAX 2
#endif

// The alignment makes the size a power of two, so that an entry is found with one shift.
struct held_lock {
    void *lock;                      // NULL if the entry is unused
    uintptr_t calls[LOCK_CALLS_MAX]; // return addresses, innermost first, and then zeros
} __attribute__((aligned(32)));

// The entries are used as a stack: the nth lock goes in entry n. A lock is entered just before it
// is taken, so the last entry may be one that is still awaited.
struct held_locks {
    struct held_lock entries[HELD_LOCKS_MAX];
};

// The address of the next instruction, which is what a call from here would have as its return
// address.
#define NEXT_INSTRUCTION()                                                                         \
    __extension__({                                                                                \
        uintptr_t address_;                                                                        \
        __asm__ volatile("lla %0, 1f\n1:" : "=r"(address_));                                       \
        address_;                                                                                  \
    })

// The entry for the nth lock.
static inline struct held_lock *held_locks_entry(struct held_locks *held, unsigned n) {
    return &held->entries[n % HELD_LOCKS_MAX];
}

// Returns the first entry for the lock, or NULL.
struct held_lock *held_locks_find(struct held_locks *held, const void *lock);

// As held_locks_remove, for a lock that is not the last to have been taken.
COLD void held_locks_remove_earlier(struct held_locks *held, unsigned count, const void *lock);

// Removes a lock, which is one of `count` that are held.
static inline void held_locks_remove(struct held_locks *held, unsigned count, const void *lock) {
    struct held_lock *last = held_locks_entry(held, count);
    if (last->lock == lock) {
        last->lock = NULL;
    } else {
        held_locks_remove_earlier(held, count, lock);
    }
}
