// Spinlocks, which guard data for a few microseconds at a time (Bach, sections 2.2.2.4 and 12.3).
//
// The book's kernel has one processor, so it guards a critical region just by raising the processor
// execution level, which blocks interrupts. With several harts, the others must be kept out too. A
// spinlock does both. If it did not block interrupts, a handler that wanted the lock could
// interrupt its holder, and would then spin for ever.
//
// They are safe in an interrupt handler. A holder must not sleep, except by giving that same lock
// to sleep_on. For a lock that may be held across a sleep, see sleeplock.h.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/check_locks.h"
#include "core/held_locks.h"

// All zeros is a free lock.
struct spinlock {
    intptr_t holder;  // 0 if it is free, or else the address of the holder's struct hart
    const char *name; // for panics; may be NULL
#ifdef CHECKED
    struct lock_identity identity;
#endif
};

// Takes the lock, waiting in a loop while another hart has it. Panics if this hart has it already.
void spin_lock(struct spinlock *lock);

// Releases the lock, which this hart must hold.
void spin_unlock(struct spinlock *lock);

// Whether this hart holds the lock. For assertions.
bool spin_held(const struct spinlock *lock);

// A speed-up, which a first reading can skip. spin_lock notes its return address, for panics. In
// the files that are optimised as one (lib/inline.h) it is inlined, and so must be told where it
// is.
void spin_lock_at(struct spinlock *lock, uintptr_t place);
#ifdef OPTIMISED_AS_ONE
#define spin_lock(lock) spin_lock_at(lock, NEXT_INSTRUCTION())
#endif
