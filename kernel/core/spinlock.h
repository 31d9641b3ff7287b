// Spinlocks. Holding one also holds off this hart's interrupt handlers, so the pair of calls is
// the book's "raise processor execution level" and "lower" it, on any number of harts.
//
// Safe in an interrupt handler. A holder must not sleep, except by sleep_on with that same lock.
#pragma once

#include <stdbool.h>

struct spinlock {
    int holder; // 0 if free, else the holder's number plus one
    const char *name;
};

void spin_lock(struct spinlock *lock);
void spin_unlock(struct spinlock *lock);

// Whether the caller holds the lock; for assertions.
bool spin_held(const struct spinlock *lock);
