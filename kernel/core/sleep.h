// Sleep and wakeup (Bach, section 6.6).
//
// An event is any address that the sleeper and the waker agree on. What the sleeper really waits
// for is a condition, which a spinlock guards:
//
//     The sleeper                                  The waker
//
//     spin_lock(&lock);                            spin_lock(&lock);
//     while (count == 0) {                         count++;
//         sleep_on(&count, &lock, SLEEP_PIPE);     wakeup(&count);
//     }                                            spin_unlock(&lock);
//     count--;
//     spin_unlock(&lock);
//
// The loop is needed because wakeup wakes every sleeper, and another may get there first.
#pragma once

#include <stddef.h>

#include "core/spinlock.h"

struct task;

// What a process waits for. As in the book (figure 8.2), this fixes the priority that it wakes up
// with: the earlier in this list, the sooner it runs. Callers use sleep_on for the reasons before
// SLEEP_PIPE, and sleep_interruptible for the rest, since those waits may never end.
enum sleep_reason {
    SLEEP_SWAPPER,    // the page stealer has no work; it stands in for the book's swapper
    SLEEP_MEMORY,     // a free page
    SLEEP_DISK,       // a transfer that bypasses the cache, or a flush
    SLEEP_BUFFER_IO,  // a buffer's transfer; the event is the buffer's `io`
    SLEEP_BUFFER,     // getblk's scenario 5; the event is the buffer
    SLEEP_ANY_BUFFER, // getblk's scenario 4
    SLEEP_SYNC,       // the end of another process's sync
    SLEEP_JOURNAL,
    SLEEP_INODE,
    SLEEP_LOCK, // any other lock inside the kernel
    SLEEP_PIPE,
    SLEEP_TTY,
    SLEEP_POLL,
    SLEEP_FILE_LOCK, // a lock that a program has put on a file
    SLEEP_MESSAGE,   // a message, or room for one, in a message queue
    SLEEP_CHILD,
    SLEEP_TIME,
    SLEEP_SIGNAL,
    SLEEP_REASONS, // how many there are
};

// Releases `lock` and sleeps on `event`, as one step, so that no wakeup made under that lock is
// missed. Holds the lock again on return, when the caller must check its condition again.
//
// The caller must hold no other spinlock, and must not be an interrupt handler.
void sleep_on(const void *event, struct spinlock *lock, enum sleep_reason reason);

// As sleep_on, but a signal also wakes the process. Returns -EINTR, without sleeping, if a signal
// is waiting, and otherwise 0. So after a signal, the caller's loop gets -EINTR on its next turn.
int sleep_interruptible(const void *event, struct spinlock *lock, enum sleep_reason reason);

// Makes every process that sleeps on `event` ready. Safe in an interrupt handler.
void wakeup(const void *event);

// Gets a task to notice the signal that it has just been sent: wakes it, if its sleep is
// interruptible. Safe in an interrupt handler.
void wakeup_for_signal(struct task *task);

// How many tasks have gone to sleep for this reason, and have not run since. An idle hart asks, to
// know how long a wait to expect. The caller holds sched_lock.
int sleeper_count(enum sleep_reason reason);

// Sets up the sleep queues, at boot.
void sleep_init(void);

// The reasons in words, for ps, Ctrl-P and panics.
extern const char *const sleep_reason_names[SLEEP_REASONS];

// Room for a longer description of what a process sleeps on, such as a buffer and its holder.
#define SLEEP_TEXT_MAX 256
