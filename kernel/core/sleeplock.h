// Locks that a process may hold while it sleeps (Bach, section 2.2.2.4). All zeros is a free one.
//
// Sleepers get the lock in the order of their coming. A process that finds it free may take it
// ahead of them, as that saves a context switch, but only PASSES_MAX times before each one's turn.
#pragma once

#include "core/sleep.h"

#define PASSES_MAX 8

struct sleeplock {
    struct task *holder; // NULL if free
    int passes;          // the holder's: releases since the first sleeper became the first
    struct spinlock guard;
    struct sleeper *first; // changed under the guard
};

// May sleep, for the reason given, and signals do not end that sleep.
void sleep_lock(struct sleeplock *lock, enum sleep_reason reason);

void sleep_unlock(struct sleeplock *lock);

// Whether the running process holds the lock.
bool sleep_held(const struct sleeplock *lock);
