// Locks that a process may hold while it sleeps (Bach, section 2.2.2.4). All zeros is a free one.
#pragma once

#include "core/sleep.h"

struct sleeplock {
    struct proc *holder; // NULL if free
    struct spinlock guard;
    int sleepers; // changed under the guard
};

// May sleep, for the reason given, and signals do not end that sleep.
void sleep_lock(struct sleeplock *lock, enum sleep_reason reason);

void sleep_unlock(struct sleeplock *lock);

// Whether the running process holds the lock; for assertions.
bool sleep_held(const struct sleeplock *lock);
