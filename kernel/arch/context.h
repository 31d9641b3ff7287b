// The register context of a process (Bach, section 6.3), and the assembly code that saves and
// restores it.
//
// A process that is not running has two sets of saved registers. Its user_context says where its
// program was when it trapped into the kernel. Its kernel_context says where the kernel then was
// when it switched to another process.
#pragma once

#include <stdint.h>

// A trap frame: the registers that a trap saves. After the pc they are in the order x1 to x31.
struct registers {
    uint64_t pc;
    uint64_t ra, sp, gp, tp;
    uint64_t t0_to_t2[3];
    uint64_t fp, s1;
    uint64_t a[8]; // arguments; a system call has its number in a[7] and its result in a[0]
    uint64_t s2_to_t6[14];
};

struct float_registers {
    uint64_t f[32];
    uint64_t fcsr; // the rounding mode and the exception flags
};

// All that a user program can see of the processor.
struct user_context {
    struct registers registers;

    // Most programs never use floating point. So `floats` is saved and restored only once the
    // program has tried such an instruction, which sets `uses_float`.
    uint64_t uses_float;
    struct float_registers floats;
};

// Where a process stopped inside the kernel: the registers that a C function must preserve.
struct kernel_context {
    uint64_t ra; // the return address, at which it will go on
    uint64_t sp;
    uint64_t s[12];
};

// Saves the caller's context in `from`, and resumes the one in `to` (figure 6.15). The call returns
// when some hart switches back to `from`.
void context_switch(struct kernel_context *from, const struct kernel_context *to);

// The `ra` of a context that has never run. It enters the function whose address is in s[1], which
// must never return.
void context_begin(void);

// These two need floating point to be on in sstatus. The kernel itself never computes with it.
void float_save(struct float_registers *floats);
void float_restore(const struct float_registers *floats);

// Where the hardware jumps on every trap. It is never called from C.
void trap_vector(void);

// Goes to user mode with these registers. Interrupts must be off, and sstatus ready for sret.
_Noreturn void enter_user(struct registers *frame);

// vector.S calls one of these for each trap, with interrupts off. sys/trap.c defines the first
// two. The last is for a bug in the kernel, and is in sys/kernel_fault.c.
_Noreturn void user_trap(struct registers *frame, uint64_t cause);
void kernel_trap(struct registers *frame, uint64_t cause);
_Noreturn void kernel_exception(struct registers *frame, uint64_t cause);
