// Algorithms sleep and wakeup (Bach, section 6.6). sleep.h says how to call them.
#include "core/sleep.h"

#include "abi/errno.h"
#include "core/lock_misuse.h"
#include "core/panic.h"
#include "core/sched.h"
#include "lib/format.h"
#include "lib/inline.h"

// A prime, so that aligned addresses still spread over all the queues.
#define SLEEP_QUEUES 61

// The sleeping tasks, hashed by event. Guarded by sched_lock.
static struct list sleep_queues[SLEEP_QUEUES];

// How many tasks are inside sleep, for each reason. Guarded by sched_lock.
static int sleepers[SLEEP_REASONS];

static struct list *queue_for(const void *event) {
    return &sleep_queues[(uintptr_t)event % SLEEP_QUEUES];
}

// Whether the caller is a process that holds only the spinlock that it gave to sleep. Any other
// spinlock would stay held for the whole sleep. A handler has no process of its own to stop.
static bool may_sleep(const struct spinlock *lock) {
    const struct hart *hart = this_hart();
    return !hart->in_interrupt && hart->block_count == 1 && spin_held(lock);
}

// Panics with the reason why the caller may not sleep.
static COLD _Noreturn void refuse_sleep(const struct spinlock *lock, enum sleep_reason reason) {
    char doing[48];
    format_string(doing, sizeof doing, "tried to sleep on %s", sleep_reason_names[reason]);
    if (this_hart()->in_interrupt) {
        panic("an interrupt handler %s", doing);
    }
    if (!spin_held(lock)) {
        panic_spinlock_not_held(lock, "sleep");
    }
    panic_spinlock_held(doing, lock);
}

// Where the kernel has noted the one spinlock that this hart holds (held_locks.h).
static struct held_lock *only_spinlock(void) {
    return held_locks_entry(&this_processor()->spinlocks, 1);
}

// Algorithm sleep (figure 6.31).
//
// The book's sleep takes no lock: on one processor, blocking interrupts keeps every waker away.
// Here a waker may be running on another hart. It needs `lock` to change the condition, so the task
// keeps that until it is on its sleep queue, where the waker will find it.
//
// After a signal, the book's sleep may jump straight out of the system call, with longjmp. This one
// always returns, and its callers pass -EINTR upwards, each releasing what it holds.
static NOINLINE int sleep(const void *event, struct spinlock *lock, enum sleep_reason reason,
                          bool interruptible) {
    struct task *self = this_task();
    if (!may_sleep(lock)) {
        refuse_sleep(lock, reason);
    }
    struct held_lock taken = *only_spinlock();
    spin_lock(&sched_lock);

    // A signal that has already come would never wake the task, so do not go to sleep.
    if (interruptible && signal_waiting(self)) {
        spin_unlock(&sched_lock);
        return -EINTR;
    }

    // Record what the task waits for, and the priority that it will wake up with.
    self->state = TASK_ASLEEP;
    self->event = event;
    self->reason = reason;
    self->interruptible = interruptible;
    self->priority = (int)reason;
    list_add_tail(queue_for(event), &self->queue_link);
    spin_unlock(lock);
    check_deadlock(lock);

    // Run other tasks. schedule_process returns once this one is woken, and a hart has chosen it.
    sleepers[reason]++;
    schedule_process();
    sleepers[reason]--;

    spin_unlock(&sched_lock);
    spin_lock(lock);
    *only_spinlock() = taken; // a panic should name the caller's line, and not the one above
    return 0;
}

void sleep_on(const void *event, struct spinlock *lock, enum sleep_reason reason) {
    sleep(event, lock, reason, false);
}

int sleep_interruptible(const void *event, struct spinlock *lock, enum sleep_reason reason) {
    return sleep(event, lock, reason, true);
}

// Algorithm wakeup (figure 6.32): moves each task that sleeps on the event to the ready queue.
// None of them runs yet. That is for the scheduler to decide: see sched_make_ready.
static NOINLINE void wakeup_sleepers(const void *event) {
    struct list *queue = queue_for(event);
    spin_lock(&sched_lock);
    struct list *link = queue->next;
    while (link != queue) {
        struct task *task = container_of(link, struct task, queue_link);
        link = link->next; // now, before the task moves to another list

        // Other events hash to this queue too.
        if (task->event == event) {
            list_remove(&task->queue_link);
            sched_make_ready(task);
        }
    }
    spin_unlock(&sched_lock);
}

void wakeup(const void *event) {
    // Usually nobody is asleep, and seeing that needs no lock. A sleeper joins its queue before it
    // releases the condition's lock, and the caller has taken that lock since.
    if (!list_empty(queue_for(event))) {
        wakeup_sleepers(event);
    }
}

void wakeup_for_signal(struct task *task) {
    spin_lock(&sched_lock);
    if (task->state == TASK_ASLEEP && task->interruptible) {
        list_remove(&task->queue_link);
        sched_make_ready(task);
    } else if (task->state == TASK_READY && signal_waiting(task)) {
        // Ctrl-C and kill should work at once, however bad the task's priority is.
        sched_boost(task);
    }
    spin_unlock(&sched_lock);
}

int sleeper_count(enum sleep_reason reason) {
    return sleepers[reason];
}

void sleep_init(void) {
    for (int i = 0; i < SLEEP_QUEUES; i++) {
        list_init(&sleep_queues[i]);
    }
}

const char *const sleep_reason_names[SLEEP_REASONS] = {
    [SLEEP_SWAPPER] = "memory to free",
    [SLEEP_MEMORY] = "memory",
    [SLEEP_DISK] = "disk",
    [SLEEP_BUFFER_IO] = "buffer I/O",
    [SLEEP_BUFFER] = "buffer",
    [SLEEP_ANY_BUFFER] = "any buffer",
    [SLEEP_SYNC] = "sync",
    [SLEEP_JOURNAL] = "journal",
    [SLEEP_INODE] = "inode",
    [SLEEP_LOCK] = "lock",
    [SLEEP_PIPE] = "pipe",
    [SLEEP_TTY] = "terminal",
    [SLEEP_POLL] = "poll",
    [SLEEP_FILE_LOCK] = "file lock",
    [SLEEP_MESSAGE] = "message",
    [SLEEP_CHILD] = "child",
    [SLEEP_TIME] = "time",
    [SLEEP_SIGNAL] = "signal",
};
