// Harts. A hart (hardware thread) is RISC-V's word for what the book calls a processor. Each has
// its own registers, and the kernel keeps a struct hart for each.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "arch/context.h"
#include "arch/layout.h"
#include "arch/riscv.h"

// Only the hart itself changes its structure, so there is no lock.
struct hart {
    // For vector.S, which finds these by the offsets in layout.h.
    struct registers *user_frame; // where a trap saves the user's registers; NULL in the kernel
    uint64_t kernel_sp;           // the top of the running process's kernel stack
    uint64_t saved_sp;            // sp and tp wait here in the first instructions of a trap
    uint64_t saved_tp;

    int number;  // from 0, in the order in which the harts booted
    uint64_t id; // as the firmware knows it

    // For lazy_interrupts.h.
    int block_count;   // calls of interrupts_block not yet undone; each spinlock makes one
    bool turn_on_due;  // interrupts are off, and must be turned on when block_count is 0
    bool in_interrupt; // it is running an interrupt handler
};

// The kernel keeps a pointer to each hart's structure in that hart's tp register. This is GCC's way
// to give the register a name in C. The labs also build some kernel files for the host, which has
// no such register.
#if __STDC_HOSTED__
extern struct hart *hart_pointer;
#else
register struct hart *hart_pointer __asm__("tp");
#endif

// The hart that is running this code.
//
// Kernel code is never preempted, so the answer changes only when a process gives up its hart, as
// in a sleep. It may later continue on a different hart.
static inline struct hart *this_hart(void) {
    return hart_pointer;
}

// Makes this_hart and traps work on the calling hart. It is the first thing that each hart does.
void hart_init(struct hart *hart, int number, uint64_t id);

// Starts the other harts, and waits until each has called hart_online. The first hart calls this
// once. Returns how many the firmware would not start.
int harts_start(void);

// Tells the first hart that the calling one is ready to run processes.
void hart_online(void);

// How many harts are running.
int harts_online(void);
