// Setting up each hart, and starting all but the first. The book has one processor until its
// chapter 12.
#include "arch/hart.h"

#include "arch/machine.h"
#include "arch/sbi.h"

// Assembly code cannot see a C structure, so layout.h gives it the offsets as numbers.
_Static_assert(offsetof(struct hart, user_frame) == HART_USER_FRAME, "vector.S");
_Static_assert(offsetof(struct hart, kernel_sp) == HART_KERNEL_SP, "vector.S");
_Static_assert(offsetof(struct hart, saved_sp) == HART_SAVED_SP, "vector.S");
_Static_assert(offsetof(struct hart, saved_tp) == HART_SAVED_TP, "vector.S");
_Static_assert(offsetof(struct hart, number) == HART_NUMBER, "vector.S");
_Static_assert(sizeof(struct registers) == REGISTERS_SIZE, "vector.S");

static int online_count;

void hart_init(struct hart *hart, int number, uint64_t id) {
    hart->number = number;
    hart->id = id;

    // C code finds the structure in tp, and vector.S finds it in sscratch.
    hart_pointer = hart;
    csr_write(sscratch, hart);

    // Send every trap to vector.S. Choose the interrupts to take, but leave them off for now.
    csr_write(stvec, trap_vector);
    csr_write(sstatus, SSTATUS_UXL_64);
    csr_write(sie, 1 << IRQ_SOFTWARE | 1 << IRQ_TIMER | 1 << IRQ_EXTERNAL);

    csr_write(scounteren, SCOUNTEREN_ALL);
}

void hart_online(void) {
    __atomic_add_fetch(&online_count, 1, __ATOMIC_RELEASE);
}

int harts_online(void) {
    return __atomic_load_n(&online_count, __ATOMIC_ACQUIRE);
}

int harts_start(void) {
    int started = 1; // the caller
    int refused = 0;
    hart_online();
    for (int i = 0; i < machine.hart_count && started < HART_MAX; i++) {
        uint64_t id = machine.hart_ids[i];
        if (id == this_hart()->id) {
            continue;
        }
        if (sbi_start_hart(id, kernel_to_physical(kernel_start))) {
            started++;
        } else {
            refused++;
        }
    }

    while (harts_online() < started) {
        // Wait for each to come through entry.S.
    }
    return refused;
}
