// Halting idle harts and waking them. A first reading can skip this file: see idle.h.
#include "core/idle.h"

#include "arch/lazy_interrupts.h"
#include "arch/sbi.h"
#include "core/clock.h"
#include "core/clock_time.h"
#include "core/options.h"
#include "core/sched.h"
#include "core/sleep.h"
#include "lib/math.h"

// Before it halts, an idle hart watches the ready queue for about as long as a short process runs.
#define WATCH_MICROSECONDS 500

// If a task is waiting for a disk, the hart that booted watches for about as long as a flush takes.
#define DISK_WATCH_MICROSECONDS 2000

// The shortest and the longest halt in a run that QEMU records.
#define RECORDED_HALT_MIN_MICROSECONDS 100UL
#define RECORDED_HALT_MAX_MICROSECONDS 20000UL

// Guarded by sched_lock.
static int awake_count;
static unsigned halted_harts; // bit n is set if hart n is halted
static bool one_is_watching;  // some hart is in watch_for_work

int idle_harts_awake(void) {
    return awake_count;
}

static bool is_halted(int number) {
    return (halted_harts & (1U << number)) != 0;
}

static void mark_awake(int number) {
    halted_harts &= ~(1U << number);
    awake_count++;
}

void idle_wake_harts(int ready_count) {
    for (int number = 0; halted_harts != 0 && awake_count < ready_count; number++) {
        if (is_halted(number)) {
            mark_awake(number);
            sbi_interrupt_hart(processors[number].hart.id);
        }
    }
}

// Halts this hart until an interrupt comes, and lets its handler run. Returns whether another hart
// woke this one, for a task that had become ready.
static bool halt(void) {
    int number = this_hart()->number;
    awake_count--;
    halted_harts |= 1U << number;

    // Suppose that a handler ran between the unlock and the halt, and made a task ready. The hart
    // would then halt with work to do. So handlers are blocked: the interrupt stays pending, and a
    // pending interrupt ends the halt at once.
    interrupts_block();
    spin_unlock(&sched_lock);
    wait_for_interrupt();
    check_progress();

    // Count as awake before the handler runs, so that it wakes no other hart for a task that this
    // one can take.
    spin_lock(&sched_lock);
    bool woken_for_task = !is_halted(number); // only idle_wake_harts can have changed this
    if (!woken_for_task) {
        mark_awake(number);
    }
    spin_unlock(&sched_lock);

    interrupts_unblock(); // the handler runs here
    spin_lock(&sched_lock);
    return woken_for_task;
}

// Spins until a task is ready or the time is up. Returns whether one is ready.
static bool spin_until_ready(const int *ready_count, uint64_t microseconds) {
    uint64_t deadline = clock_now() + clock_from_microseconds(microseconds);
    while (__atomic_load_n(ready_count, __ATOMIC_RELAXED) == 0) {
        if (clock_now() >= deadline) {
            return false;
        }
    }
    return true;
}

static bool a_task_waits_for_disk(void) {
    return sleeper_count(SLEEP_DISK) > 0 || sleeper_count(SLEEP_BUFFER_IO) > 0;
}

// Watches the ready queue for a short time, with interrupts on. Returns whether it saw a task.
//
// This is a speed-up. Waking a halted hart costs QEMU tens of microseconds, which is more than a
// byte's trip through a pipe. Only one hart watches, so that the rest leave the host's cores free.
static bool watch_for_work(const int *ready_count) {
    bool seen = false;
    bool disk_is_awaited = a_task_waits_for_disk(); // ask while sched_lock is still held
    one_is_watching = true;
    spin_unlock(&sched_lock);
    if (!disk_is_awaited) {
        seen = spin_until_ready(ready_count, WATCH_MICROSECONDS);
    } else if (this_hart()->number == 0) {
        // The disk will interrupt this hart, so the others halt. The waiting task then runs here,
        // and its next transfers need no other hart to be woken.
        seen = spin_until_ready(ready_count, DISK_WATCH_MICROSECONDS);
    }
    spin_lock(&sched_lock);
    one_is_watching = false;
    return seen;
}

// Waits for work in a run that QEMU records. Spinning would fill QEMU's log. A plain halt will not
// do either, because QEMU then holds back the disk's interrupt until something else wakes the hart.
// So the clock ends each halt: soon at first, and later if the hart stays idle.
static void wait_while_recorded(const int *ready_count) {
    uint64_t microseconds = RECORDED_HALT_MIN_MICROSECONDS;
    while (*ready_count == 0) {
        clock_interrupt_by(clock_now() + clock_from_microseconds(microseconds));
        halt();
        microseconds = min(2 * microseconds, RECORDED_HALT_MAX_MICROSECONDS);
    }
}

void idle_wait(const int *ready_count) {
    awake_count++;
    if (options.recorded) {
        wait_while_recorded(ready_count);
    }

    // Another hart may get to a ready task first. More tasks are then likely to follow, so this one
    // watches again before it halts.
    bool expects_work = true;
    while (*ready_count == 0) {
        if (expects_work && !one_is_watching) {
            expects_work = watch_for_work(ready_count);
        } else {
            expects_work = halt();
        }
    }
    awake_count--;
}
