// Page frames, reservations, swap slots, the region table and the TLB, on the host. See machine.h.
#include "labs/cow/machine.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "abi/errno.h"
#include "core/object_pool.h"
#include "core/sleeplock.h"
#include "mm/swap.h"
#include "mm/tlb.h"
#include "sim/crash.h"

#define NEW_PAGE_BYTE   0xa5 // what a page from page_alloc is full of
#define FREED_PAGE_BYTE 0xdd

struct kernel_call kernel_call;
struct spinlock memory_lock;
struct sysinfo memory_stat;

int frame_references[FRAMES_MAX];
int frames_used;
int slot_references[SLOTS_MAX];
int slots_used;
int regions_in_use;
int sleep_locks_held;

static _Alignas(PAGE_SIZE) uint8_t ram[FRAMES_MAX][PAGE_SIZE];
static bool is_table[FRAMES_MAX];
static uint8_t swap_area[SLOTS_MAX][PAGE_SIZE];

void misuse(const char *rule, const char *format, ...) {
    char found[200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(found, sizeof found, format, arguments);
    va_end(arguments);
    crash_record(found);
    scenario_fail(rule, "%s", found);
}

void require_lock(const char *function) {
    if (!spin_held(&memory_lock)) {
        misuse(RULE_LOCK, "%s is called without it", function);
    }
}

// The linker sends every call of spin_unlock and spin_lock through these two (see lab.mk). They
// notice if a fault changes its entry in between.
void __real_spin_unlock(struct spinlock *lock);
void __real_spin_lock(struct spinlock *lock);

void __wrap_spin_unlock(struct spinlock *lock) {
    if (kernel_call.entry != NULL) {
        kernel_call.entry_at_unlock = *kernel_call.entry;
    }
    __real_spin_unlock(lock);
}

void __wrap_spin_lock(struct spinlock *lock) {
    const pte_t *entry = kernel_call.entry;
    if (entry != NULL && !spin_held(lock) && *entry != kernel_call.entry_at_unlock) {
        misuse(RULE_LOCK, "the entry has been changed without it");
    }
    __real_spin_lock(lock);
}

void may_sleep(const char *function) {
    require_lock(function);
    spin_unlock(&memory_lock);
    spin_lock(&memory_lock);
}

bool must_fail(const char *function, int error) {
    kernel_call.failing_request--;
    if (kernel_call.failing_request != 0) {
        return false;
    }
    scenario_tell("%s fails", function);
    kernel_call.failed_name = function;
    kernel_call.failed_error = error;
    return true;
}

// Page frames.

int frame_at(const void *page) {
    uintptr_t offset = (uintptr_t)page - (uintptr_t)ram;
    if (offset % PAGE_SIZE != 0 || offset / PAGE_SIZE >= (uintptr_t)frames_used) {
        return -1;
    }
    return (int)(offset / PAGE_SIZE);
}

bool frame_is_table(int frame) {
    return is_table[frame];
}

// Returns the frame of a page that a function of the kernel was given.
static int frame_given_to(const char *function, const void *page) {
    require_lock(function);
    int frame = frame_at(page);
    if (frame < 0) {
        const char *rule = NULL;
        if (kernel_call.entry_was_cleared) {
            rule = TASK_SAYS("the page stealer may change any entry. The rules must hold all the "
                             "same");
        }
        misuse(rule, "%s is given %p, which is no page (perhaps the entry was 0, or swapped)",
               function, page);
    }
    if (frame_references[frame] == 0) {
        misuse(RULE_PAGE_REFERENCES, "%s is given a page that has been freed", function);
    }
    return frame;
}

void *take_frame(void) {
    int frame = 0;
    while (frame < frames_used && frame_references[frame] > 0) {
        frame++;
    }
    if (frame == FRAMES_MAX) {
        misuse(NULL, "all %d frames are in use, though the test needs far fewer", FRAMES_MAX);
    }
    if (frame == frames_used) {
        frames_used++;
    }
    frame_references[frame] = 1;
    is_table[frame] = false;
    return memset(ram[frame], NEW_PAGE_BYTE, PAGE_SIZE);
}

void *page_alloc(void) {
    may_sleep("page_alloc");
    if (must_fail("page_alloc", -ENOMEM)) {
        return NULL;
    }
    kernel_call.pages_allocated++;
    return take_frame();
}

static void check_mode(const char *function, enum reserve_mode mode) {
    if (mode != kernel_call.mode) {
        misuse(TASK_SAYS("A fault reserves with RESERVE_EMERGENCY, and fork with RESERVE_NORMAL"),
               "%s is given the other", function);
    }
}

// Unlike the kernel's, this makes no reservation, so that those of the tests' pages stand alone.
void *page_alloc_wired_locked(enum reserve_mode mode) {
    const char *function = "the allocation of a page table";
    check_mode(function, mode);
    may_sleep(function);
    if (must_fail(function, -ENOMEM)) {
        return NULL;
    }
    void *table = take_frame();
    is_table[frame_at(table)] = true;
    return memset(table, 0, PAGE_SIZE);
}

void *page_alloc_wired(void) {
    spin_lock(&memory_lock);
    void *table = page_alloc_wired_locked(RESERVE_NORMAL);
    spin_unlock(&memory_lock);
    return table;
}

bool page_may_wire(uint64_t pages) {
    return true;
}

size_t page_number(const void *page) {
    return (size_t)frame_at(page);
}

void page_dup(void *page) {
    frame_references[frame_given_to("page_dup", page)]++;
}

bool page_is_shared(const void *page) {
    return frame_references[frame_given_to("page_is_shared", page)] > 1;
}

// Returns whether a page is still as page_alloc gave it.
static bool is_unused(const uint8_t *page) {
    for (size_t i = 0; i < PAGE_SIZE; i++) {
        if (page[i] != NEW_PAGE_BYTE) {
            return false;
        }
    }
    return true;
}

void page_release_locked(void *page) {
    int frame = frame_given_to("page_release_locked", page);
    frame_references[frame]--;
    if (frame_references[frame] == 0) {
        if (is_unused(page)) {
            kernel_call.pages_unused++;
        }
        memset(page, FREED_PAGE_BYTE, PAGE_SIZE);
    }
}

void page_release(void *page) {
    spin_lock(&memory_lock);
    page_release_locked(page);
    spin_unlock(&memory_lock);
}

size_t boot_pages(void) {
    return FRAMES_MAX;
}

// Reservations.

bool reserve_pages(uint64_t pages, enum reserve_mode mode) {
    require_lock("reserve_pages");
    check_mode("reserve_pages", mode);
    if (must_fail("reserve_pages", -ENOMEM)) {
        return false;
    }
    memory_stat.reserved_pages += pages;
    return true;
}

void unreserve_pages(uint64_t pages) {
    require_lock("unreserve_pages");
    if (pages > memory_stat.reserved_pages) {
        misuse(RULE_RESERVATIONS, "more reservations are given up than were made");
    }
    memory_stat.reserved_pages -= pages;
}

// Swap slots.

int slot_named(pte_t pte) {
    pte_t slot = pte >> PTE_NUMBER_SHIFT;
    if (!pte_is_swapped(pte) || slot >= (pte_t)slots_used) {
        return -1;
    }
    return (int)slot;
}

uint8_t *slot_bytes(int slot) {
    return swap_area[slot];
}

// Returns the number of a slot that a function of the kernel was given.
static int slot_given_to(const char *function, pte_t pte) {
    require_lock(function);
    int slot = slot_named(pte);
    if (slot < 0) {
        misuse(NULL, "%s is given the entry 0x%jx, which names no swap slot", function,
               (uintmax_t)pte);
    }
    if (slot_references[slot] == 0) {
        misuse(RULE_SLOT_REFERENCES, "%s is given a slot that has been freed", function);
    }
    return slot;
}

pte_t swap_alloc(void) {
    int slot = 0;
    while (slot < slots_used && slot_references[slot] > 0) {
        slot++;
    }
    if (slot == SLOTS_MAX) {
        return 0;
    }
    if (slot == slots_used) {
        slots_used++;
    }
    slot_references[slot] = 1;
    return ((pte_t)slot << PTE_NUMBER_SHIFT) | PTE_SWAPPED;
}

void swap_dup(pte_t slot) {
    slot_references[slot_given_to("swap_dup", slot)]++;
}

void swap_release(pte_t slot) {
    slot_references[slot_given_to("swap_release", slot)]--;
}

bool swap_read(pte_t slot, void *page) {
    memory_stat.pages_swapped_in++;
    may_sleep("swap_read");
    int number = slot_given_to("swap_read", slot);
    frame_given_to("swap_read", page);
    if (must_fail("swap_read", -EIO)) {
        return false;
    }
    memcpy(page, swap_area[number], PAGE_SIZE);
    return true;
}

// The TLB. A new version of a space stands for a flush.

void tlb_invalidate(struct space *space) {
    require_lock("tlb_invalidate");
    space->version++;
}

void tlb_shootdown(struct space *space) {
    tlb_invalidate(space);
}

// In the kernel, this lets the running hart keep its TLB. So it does not count as a flush.
void tlb_note_new_instructions(struct space *space) {
}

// The region table. An entry is never used twice, so a late use of a freed one does no harm.

void object_pool_init(struct object_pool *pool, const char *name, size_t size, size_t count) {
    *pool = (struct object_pool){.size = size, .count = count};
}

void *object_alloc(struct object_pool *pool) {
    static struct region table[1 << 16];
    static size_t used;
    if (used == sizeof table / sizeof *table) {
        misuse(NULL, "%zu regions have been allocated, though the test needs far fewer", used);
    }
    if (must_fail("allocreg", -ENOMEM)) {
        return NULL;
    }
    pool->in_use++;
    regions_in_use++;
    return &table[used++];
}

void object_free(struct object_pool *pool, void *object) {
    pool->in_use--;
    regions_in_use--;
}

// The rest of the kernel.

pte_t kernel_page_table[PTES_PER_TABLE];

struct hart *this_hart(void) {
    static struct task task;
    static struct processor processor = {.task = &task};
    task.slot = (size_t)kernel_call.pid;
    task.pid = kernel_call.pid;
    return &processor.hart;
}

// No page of the host lies among the kernel's stacks.
uint64_t stack_to_physical(uintptr_t address) {
    misuse(NULL, "0x%jx is used as a page, but is none", (uintmax_t)address);
}

bool is_superuser(void) {
    return true;
}

// Only segments have sleep locks. No other process touches a segment while one is held.
void sleep_lock(struct sleeplock *lock, enum sleep_reason reason) {
    sleep_locks_held++;
}

void sleep_unlock(struct sleeplock *lock) {
    sleep_locks_held--;
}
