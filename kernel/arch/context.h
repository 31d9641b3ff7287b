// The registers of a process that is not running (Bach, section 6.3).
#pragma once

#include <stdint.h>

// What a trap saves, in the order x1 to x31.
struct registers {
    uint64_t pc;
    uint64_t ra, sp, gp, tp;
    uint64_t t0_to_t2[3];
    uint64_t fp, s1;
    uint64_t a[8];
    uint64_t s2_to_t6[14];
};

struct float_registers {
    uint64_t f[32];
    uint64_t fcsr;
};

// All that a user program can see of the processor.
struct user_context {
    struct registers registers;
    uint64_t uses_float; // set by its first such instruction; until then `floats` is not kept
    struct float_registers floats;
};

// Where a process stopped inside the kernel: the registers that a call must preserve.
struct kernel_context {
    uint64_t ra, sp;
    uint64_t s[12];
};

// Stops here and goes on where `to` stopped. Returns when another switch names `from`.
void context_switch(struct kernel_context *from, const struct kernel_context *to);

// Where a new context starts: calls the function in s1, as the end of every backtrace.
void context_begin(void);

// Both need floating point switched on in sstatus. The kernel itself never computes with it.
void float_save(struct float_registers *floats);
void float_restore(const struct float_registers *floats);

// Goes to user mode with these registers. Interrupts are off, and sstatus is ready for sret.
_Noreturn void enter_user(struct registers *frame);

// The trap entry, which vector.S calls with interrupts off. sys/trap.c supplies it.
_Noreturn void user_trap(struct registers *frame, uint64_t cause);
void kernel_trap(struct registers *frame, uint64_t cause);
