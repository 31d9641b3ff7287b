#include "mm/tlb.h"

#include "arch/sbi.h"

struct tlb tlbs[HART_MAX];
static uint64_t last_version;

void tlb_load(struct space *space) {
    struct tlb *tlb = &tlbs[this_hart()->number];
    __atomic_store_n(&tlb->space, space, __ATOMIC_RELAXED);
    fence(rw, rw);
    tlb->version = __atomic_load_n(&space->version, __ATOMIC_ACQUIRE);
    csr_write(satp, SATP_SV39 | kernel_to_physical(space->root) / PAGE_SIZE);
    flush_tlb();
    flush_instruction_cache();
    this_processor()->tlb_age = 0;
}

void tlb_outdate(struct space *space) {
    __atomic_store_n(&space->version, ++last_version, __ATOMIC_RELEASE);
}

// With the fence in tlb_load: either that hart sees the new entries, or this one sees it.
void tlb_revoke(struct space *space) {
    tlb_outdate(space);
    fence(rw, rw);
    for (int i = 0; i < HART_MAX; i++) {
        if (i != this_hart()->number &&
            __atomic_load_n(&tlbs[i].space, __ATOMIC_RELAXED) == space) {
            sbi_flush_tlb(processors[i].hart.id);
        }
    }
}

void tlb_new_text(struct space *space) {
    struct tlb *tlb = &tlbs[this_hart()->number];
    bool was_current = tlb->version == space->version;
    tlb_outdate(space);
    if (was_current) {
        tlb->version = space->version;
        flush_instruction_cache();
    }
}
