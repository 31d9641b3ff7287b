// Sleep and wakeup. An event is any address that the sleeper and the waker agree on.
#pragma once

#include <stddef.h>

#include "core/spinlock.h"

// What a process waits for. As in the book, this fixes the priority it wakes up with: the earlier
// in this list, the sooner it runs. Signals do not end the sleeps before SLEEP_PIPE.
enum sleep_reason {
    SLEEP_SWAPPER,
    SLEEP_MEMORY,
    SLEEP_DISK,       // a transfer that bypasses the cache, or a flush
    SLEEP_BUFFER_IO,  // the event is the buffer's `io`
    SLEEP_BUFFER,     // the event is the buffer: scenario 5
    SLEEP_ANY_BUFFER, // scenario 4
    SLEEP_SYNC,
    SLEEP_JOURNAL,
    SLEEP_INODE,
    SLEEP_LOCK,
    SLEEP_PIPE,
    SLEEP_TTY,
    SLEEP_POLL,
    SLEEP_FILE_LOCK,
    SLEEP_MESSAGE,
    SLEEP_CHILD,
    SLEEP_TIME,
    SLEEP_SIGNAL,
    SLEEP_REASONS,
};

// Drops `lock` and sleeps in one step, so no wakeup made under that lock is missed. Holds the lock
// again on return, when the caller must check its condition anew. Not in an interrupt handler.
void sleep_on(const void *event, struct spinlock *lock, enum sleep_reason reason);

// As sleep_on, but a signal also wakes the process. Returns -EINTR, without sleeping, if one is
// waiting, and otherwise 0.
int sleep_interruptible(const void *event, struct spinlock *lock, enum sleep_reason reason);

// Makes every process that sleeps on `event` ready. Safe in an interrupt handler.
void wakeup(const void *event);

// For ps, ^P and panics.

#define SLEEP_TEXT_MAX 256

extern const char *const sleep_reason_names[SLEEP_REASONS];

// Names what a sleeper waits for: by its event if sleep_event_text knows that, else by its reason.
void sleep_describe(char *text, size_t size, const void *event, enum sleep_reason reason);

// The cache sets this at boot. Returns whether the event is one of its own.
extern bool (*sleep_event_text)(char *text, size_t size, const void *event);
