// The scheduler (Bach, section 8.1). sleep.h has the other half of its interface.
//
// The ready process with the lowest priority number runs. One that wakes from a sleep has a kernel
// priority, fixed by what it waited for. On its way back to user mode it gets a user priority,
// which worsens with the processor time it has had lately and with its nice value. As in the book,
// a process is preempted only on that way back, never in the middle of kernel code.
#pragma once

#include "proc/proc.h"

void sched_init(void);

// What each hart does when no process runs on it.
_Noreturn void sched_idle(void);

// Makes a new process ready, with the standing of its parent, if it has one.
void sched_admit(struct proc *proc, const struct proc *parent);

// Gives way if a better process is ready, or an equal one and the time slice is over. Long system
// calls also do this between steps, when they hold nothing.
void sched_reconsider(void);

// Ends the time slice.
void sched_yield(void);

// Charges the running process for a clock tick. From the clock's interrupt handler.
void sched_tick(bool from_user);

// Wakes the process if a signal may end its sleep. Safe in an interrupt handler.
void sched_interrupt(struct proc *proc);

// Drops the lock and stops the running process for good.
_Noreturn void sched_leave(struct spinlock *lock);

// Returns once a process that has called sched_leave is off its stack.
void sched_see_off(const struct proc *proc);

// Sets the running process's nice value, within its range, and returns it.
int sched_set_nice(int64_t nice);

uint64_t sched_switch_count(void);
