// The control registers and special instructions of RISC-V supervisor mode.
#pragma once

#include <stdint.h>

#define csr_read(name)                                                                             \
    __extension__({                                                                                \
        uint64_t value_;                                                                           \
        __asm__ volatile("csrr %0, " #name : "=r"(value_));                                        \
        value_;                                                                                    \
    })
#define csr_write(name, value)                                                                     \
    __asm__ volatile("csrw " #name ", %0" ::"r"((uint64_t)(value)) : "memory")
#define csr_set(name, bits)                                                                        \
    __asm__ volatile("csrs " #name ", %0" ::"r"((uint64_t)(bits)) : "memory")
#define csr_clear(name, bits)                                                                      \
    __asm__ volatile("csrc " #name ", %0" ::"r"((uint64_t)(bits)) : "memory")

#define SSTATUS_SIE    (1UL << 1)  // interrupts are on
#define SSTATUS_SPIE   (1UL << 5)  // they will be after sret
#define SSTATUS_FS_ON  (3UL << 13) // floating-point instructions work
#define SSTATUS_UXL_64 (2UL << 32)

// Bits of sie and sip, and values of scause under CAUSE_INTERRUPT.
enum { IRQ_SOFTWARE = 1, IRQ_TIMER = 5, IRQ_EXTERNAL = 9 };
#define CAUSE_INTERRUPT (1UL << 63)

enum {
    CAUSE_MISALIGNED_FETCH = 0,
    CAUSE_ILLEGAL_INSTRUCTION = 2,
    CAUSE_BREAKPOINT = 3,
    CAUSE_MISALIGNED_LOAD = 4,
    CAUSE_MISALIGNED_STORE = 6,
    CAUSE_SYSTEM_CALL = 8,
    CAUSE_FETCH_FAULT = 12,
    CAUSE_LOAD_FAULT = 13,
    CAUSE_STORE_FAULT = 15,
};

#define STACK_ALIGNMENT 16
#define ECALL_SIZE      4 // bytes
#define SATP_SV39       (8UL << 60)
#define SCOUNTEREN_ALL  7 // user programs may read cycle, time and instret

// Orders the kinds of access in `before` ahead of those in `after`: r, w, and i and o for devices.
#define fence(before, after) __asm__ volatile("fence " #before ", " #after ::: "memory")

// Keeps the compiler from moving memory accesses past it, as an interrupt handler would notice.
#define compiler_barrier() __asm__ volatile("" ::: "memory")

static inline void interrupts_on(void) {
    csr_set(sstatus, SSTATUS_SIE);
}

static inline void interrupts_off(void) {
    csr_clear(sstatus, SSTATUS_SIE);
}

// Halts until an interrupt is pending, even with interrupts off.
static inline void wait_for_interrupt(void) {
    __asm__ volatile("wfi" ::: "memory");
}

static inline void flush_tlb(void) {
    __asm__ volatile("sfence.vma" ::: "memory");
}

static inline void flush_instruction_cache(void) {
    __asm__ volatile("fence.i" ::: "memory");
}
