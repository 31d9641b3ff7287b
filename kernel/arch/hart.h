// What each hardware thread keeps to itself, and its processor execution level.
#pragma once

#include <stdbool.h>

#include "arch/context.h"
#include "arch/layout.h"
#include "arch/riscv.h"

struct hart {
    // For vector.S.
    struct registers *user_frame;
    uint64_t kernel_sp;
    uint64_t saved_sp;
    uint64_t saved_tp;

    int number;  // 0 for the first to boot
    uint64_t id; // as the firmware knows it

    int level;     // spinlocks held, plus one inside an interrupt handler
    bool deferred; // interrupts are off until the level next drops to 0
    bool in_interrupt;
};

// Kernel code is never preempted, so this changes only across a sleep.
static inline struct hart *this_hart(void) {
    struct hart *hart;
    __asm__ volatile("mv %0, tp" : "=r"(hart));
    return hart;
}

// Holds off this hart's interrupt handlers, until as many calls of level_lower. See mask_lazily.
static inline void level_raise(void) {
    this_hart()->level++;
    compiler_barrier();
}

// Lets in the interrupts that were deferred, unless the level is raised.
static inline void level_settle(void) {
    struct hart *hart = this_hart();
    if (hart->level == 0 && hart->deferred) {
        hart->deferred = false;
        interrupts_on();
    }
}

static inline void level_lower(void) {
    compiler_barrier();
    this_hart()->level--;
    compiler_barrier();
    level_settle();
}

// Changing sstatus is slow under emulation, so level_raise only counts. If an interrupt does come
// while the level is raised, the trap returns with interrupts off, and it stays pending until the
// level drops. Returns whether it did that.
static inline bool mask_lazily(void) {
    if (this_hart()->level == 0) {
        return false;
    }
    this_hart()->deferred = true;
    csr_clear(sstatus, SSTATUS_SPIE);
    return true;
}

// These stand round an interrupt handler. The second leaves deferred interrupts to the caller.
static inline void handler_enter(void) {
    level_raise();
    this_hart()->in_interrupt = true;
}

static inline void handler_leave(void) {
    this_hart()->in_interrupt = false;
    compiler_barrier();
    this_hart()->level--;
    compiler_barrier();
}

// The first thing each hart does: makes this_hart and traps work.
void hart_init(struct hart *hart, int number, uint64_t id);

// The first hart starts the others, and waits until each has called hart_online. Returns how many
// the firmware would not start.
int harts_start(void);
void hart_online(void);
int harts_online(void);
