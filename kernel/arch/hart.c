#include "arch/hart.h"

#include "arch/machine.h"
#include "arch/sbi.h"

#define TABLE_ENTRIES 512
#define NEXT_TABLE    0x01 // valid
#define KERNEL_DATA   0xe7 // and read, write, global, accessed, dirty

struct foothold {
    uint64_t scratch;
    struct hart *hart;
} __attribute__((aligned(CACHE_LINE)));

_Static_assert(offsetof(struct hart, user_frame) == HART_USER_FRAME, "vector.S");
_Static_assert(offsetof(struct hart, kernel_sp) == HART_KERNEL_SP, "vector.S");
_Static_assert(offsetof(struct hart, saved_sp) == HART_SAVED_SP, "vector.S");
_Static_assert(offsetof(struct hart, saved_tp) == HART_SAVED_TP, "vector.S");
_Static_assert(offsetof(struct foothold, hart) == FOOTHOLD_HART, "vector.S");
_Static_assert(sizeof(struct registers) == REGISTERS_SIZE, "vector.S");

extern char trap_entries[HART_MAX][TRAP_ENTRY_SIZE];
extern uint64_t kernel_page_table[TABLE_ENTRIES];

static int online;

// Splits the last gigapage, and then its last megapage, to put the footholds in the last page.
static void map_last_page(void) {
    static _Alignas(4096) uint64_t tables[2][TABLE_ENTRIES], page[TABLE_ENTRIES];
    uint64_t *last = &kernel_page_table[TABLE_ENTRIES - 1];
    for (int level = 1; level >= 0; level--) {
        for (uint64_t i = 0; i < TABLE_ENTRIES; i++) {
            tables[level][i] = *last + (i << (10 + 9 * level));
        }
        *last = kernel_to_physical(tables[level]) >> 2 | NEXT_TABLE;
        last = &tables[level][TABLE_ENTRIES - 1];
    }
    *last = kernel_to_physical(page) >> 2 | KERNEL_DATA;
    flush_tlb();
}

void hart_init(struct hart *hart, int number, uint64_t id) {
    hart->number = number;
    hart->id = id;
    __asm__ volatile("mv tp, %0" ::"r"(hart) : "memory");
    if (number == 0) {
        map_last_page();
    }
    ((volatile struct foothold *)FOOTHOLDS)[number].hart = hart;
    csr_write(stvec, trap_entries[number]);
    csr_write(sstatus, SSTATUS_UXL_64);
    csr_write(scounteren, SCOUNTEREN_ALL);
    csr_write(sie, 1 << IRQ_SOFTWARE | 1 << IRQ_TIMER | 1 << IRQ_EXTERNAL);
}

void hart_online(void) {
    __atomic_add_fetch(&online, 1, __ATOMIC_RELEASE);
}

int harts_online(void) {
    return __atomic_load_n(&online, __ATOMIC_ACQUIRE);
}

int harts_start(void) {
    int expected = 1;
    int refused = 0;
    hart_online();
    for (int i = 0; i < machine.hart_count && expected < HART_MAX; i++) {
        uint64_t id = machine.hart_ids[i];
        if (id == this_hart()->id) {
            continue;
        }
        if (sbi_start_hart(id, kernel_to_physical(kernel_start))) {
            expected++;
        } else {
            refused++;
        }
    }
    while (harts_online() < expected) {
    }
    return refused;
}
