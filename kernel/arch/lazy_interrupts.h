// Blocking interrupts: the book's "raise processor execution level" and "lower" it (Bach, section
// 1.5.2).
//
// A first reading needs only this: no interrupt handler runs on a hart between interrupts_block and
// interrupts_unblock, and such pairs may nest. The rest of the file is a speed-up.
//
// The plain way would be to turn interrupts off and on in the sstatus register. QEMU is slow at
// that, and every spinlock would do it twice. So interrupts_block only counts, and leaves
// interrupts on. Nearly always none comes. If one does, the trap sees the count and postpones it.
// Linux does the same on PowerPC, where it is called lazy interrupt disabling.
//
// Here a disk finishes while the hart holds a spinlock:
//
//                                                   block_count  turn_on_due  interrupts
//   1. spin_lock calls interrupts_block.                 1          false        on
//   2. The disk interrupts. kernel_trap calls
//      interrupt_postpone, and returns at once.          1          true         off
//   3. The code under the lock goes on. Nobody has
//      served the disk, so its interrupt is pending.     1          true         off
//   4. spin_unlock calls interrupts_unblock.             0          false        on
//   5. The same interrupt traps again, and this time its handler runs.
//
// A system call uses the same flag. The trap has turned interrupts off, and user_trap only notes
// that they are due to come on. Most calls soon release a spinlock, which is step 4. A very short
// one, such as getpid, returns to its program without ever touching sstatus.
#pragma once

#include "arch/hart.h"

// Keeps interrupt handlers from running on this hart, until the matching interrupts_unblock.
// Returns the new block_count.
static inline int interrupts_block(void) {
    int count = this_hart()->block_count + 1;
    this_hart()->block_count = count;
    compiler_barrier();
    return count;
}

// Step 4 above. Nothing may be blocking interrupts.
static inline void turn_on_if_due(void) {
    struct hart *hart = this_hart();
    if (hart->turn_on_due) {
        hart->turn_on_due = false;
        interrupts_on();
    }
}

// Turns interrupts on, if that has been put off and nothing blocks them.
//
// Two kinds of system call need this, even if they release no spinlock:
//
// - One that runs for long, such as a large copy. Otherwise interrupts would wait until it ended.
// - One that changes the process's `uses_float`, as the return from a signal handler may.
//   interrupts_off_until_user_mode puts that change into sstatus only if interrupts have been on.
//
// Both kinds use the program's memory. So mm/pin.c, which pins that memory, calls this.
static inline void interrupts_on_if_due(void) {
    if (this_hart()->block_count == 0) {
        turn_on_if_due();
    }
}

// As interrupts_unblock, for a caller that has read block_count already.
static inline void interrupts_unblock_from(int count) {
    compiler_barrier();
    this_hart()->block_count = count - 1;
    compiler_barrier();
    if (count == 1) {
        turn_on_if_due();
    }
}

// Undoes one interrupts_block. After the last, an interrupt that was postponed comes in.
static inline void interrupts_unblock(void) {
    interrupts_unblock_from(this_hart()->block_count);
}

static inline bool interrupts_blocked(void) {
    return this_hart()->block_count != 0;
}

// Puts off the interrupt that has just trapped, until interrupts are unblocked (step 2 above).
static inline void interrupt_postpone(void) {
    this_hart()->turn_on_due = true;

    // Leave interrupts off when the trap returns, or it would happen again at once, for ever.
    csr_clear(sstatus, SSTATUS_SPIE);
}

// Stands for interrupts_on at the start of a system call, but puts the work off.
static inline void interrupts_on_lazily(void) {
    this_hart()->turn_on_due = true;
}

// Turns interrupts off, and sets sstatus so that sret goes to user mode and turns them on there.
// Floating-point instructions will work only if `uses_float` is true.
static inline void interrupts_off_until_user_mode(bool uses_float) {
    struct hart *hart = this_hart();
    if (hart->turn_on_due) {
        // They never came on in this system call, so sstatus is still as the trap left it.
        hart->turn_on_due = false;
        return;
    }
    uint64_t status = SSTATUS_UXL_64 | SSTATUS_SPIE;
    if (uses_float) {
        status |= SSTATUS_FS_ON;
    }
    csr_write(sstatus, status);
}

// Notes that an interrupt handler is starting. It counts as a block, so that a spinlock that the
// handler releases cannot turn interrupts on.
static inline void interrupt_handler_begin(void) {
    interrupts_block();
    this_hart()->in_interrupt = true;
}

// Notes that the handler has finished. Interrupts stay off, since the trap is not over yet.
static inline void interrupt_handler_end(void) {
    this_hart()->in_interrupt = false;
    compiler_barrier();
    this_hart()->block_count--;
    compiler_barrier();
}
