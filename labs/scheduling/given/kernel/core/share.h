// Fair shares of the processor among users (Bach, section 8.1.5).
//
// core/sched.c calls the three functions with sched_lock held, some from the clock's interrupt
// handler. So they need no lock of their own, and must not sleep.
#pragma once

#include <stdint.h>

#define USER_PRIORITY 60 // with nice at its least, still worse than every kernel priority

struct task;

// From 1 to 4. A real system would read the weights from a file.
static inline int share_weight(uint32_t user) {
    return user >= 2000 && user < 5000 ? (int)(user / 1000) : 1;
}

// The task has run for one clock tick.
void share_charge(const struct task *task);

// So many seconds have passed since the last call: 1, or any larger number if the machine was idle.
void share_decay(uint64_t seconds);

// The task's priority in user mode. The lowest number runs first. After each tick the scheduler
// asks again, for the running task and for all that are ready.
int share_priority(const struct task *task);
