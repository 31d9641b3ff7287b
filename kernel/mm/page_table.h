// Page tables, in RISC-V's Sv39 format (Bach, sections 6.2.2 and 9.2.1).
//
// A page table is a tree of three levels. Each table in it is one page of 512 entries, and a
// virtual address says which entry to follow at each level:
//
//     bits 38-30       bits 29-21       bits 20-12       bits 11-0
//     level 2 (root)   level 1          level 0          the byte in the page
//
// An entry of level 2 or 1 is 0 or points to a table of the next level. An entry of level 0 stands
// for one page of the process, and is in one of five states:
//
//     0              The page was never touched, or can be had again from a file or a segment.
//     valid          The page is in RAM, and the process can use it.
//     swapping out   The page is still in RAM, while the page stealer writes it to swap.
//     swapped        The page is on swap, and the entry has the number of its swap slot.
//     unmapped       The page is a file's, and the file has taken it away (mm/mapped_file.h).
//
// Three bits tell the last four states apart:
//
//                    PTE_VALID   PTE_SHARED   PTE_SWAPPED
//     valid              1         0 or 1          0
//     swapping out       0           0             0
//     swapped            0           0             1
//     unmapped           0           1             0
//
// "Unmapped" here has nothing to do with munmap, which sets entries to 0.
//
// The book has a table for each region. Here the hardware wants one tree for a whole address space.
// The lower half of the root maps the process, and the upper half the kernel.
//
// The caller of each function holds memory_lock, unless its comment says otherwise.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "arch/layout.h"
#include "core/page.h"

typedef uint64_t pte_t;

// The bits that the hardware reads.
#define PTE_VALID    (1UL << 0)
#define PTE_READ     (1UL << 1)
#define PTE_WRITE    (1UL << 2) // if it is clear in a writable region, the page is copy-on-write
#define PTE_EXECUTE  (1UL << 3)
#define PTE_USER     (1UL << 4)
#define PTE_ACCESSED (1UL << 6) // the book's reference bit
#define PTE_DIRTY    (1UL << 7) // the book's modify bit

// The two bits that the hardware leaves to the kernel. PTE_SHARED is not the same as REGION_SHARED:
// a private region maps its file's own page too, until the first store. Nor does fork set it.
#define PTE_SHARED  (1UL << 8) // the page belongs to a file or a segment, and not to the process
#define PTE_SWAPPED (1UL << 9) // the entry's number is that of a swap slot, and not of a page

#define PTE_RIGHTS (PTE_READ | PTE_WRITE | PTE_EXECUTE)

// The bits of a page that has just been mapped. The last two are set in advance, because some
// processors fault rather than set them.
#define PTE_PRESENT (PTE_VALID | PTE_USER | PTE_ACCESSED | PTE_DIRTY)

#define PTE_NUMBER_SHIFT 10 // the bits from here up are the physical page number
#define PAGE_OFFSET_BITS 12
#define PTE_INDEX_BITS   9
#define PTES_PER_TABLE   512
#define ROOT_LEVEL       2

// A process's addresses lie below this.
#define USER_END (1UL << 38)

// The root table that the kernel boots with, in arch/entry.S.
extern pte_t kernel_page_table[PTES_PER_TABLE];

static inline pte_t pte_make(const void *page, pte_t flags) {
    uint64_t physical_page_number = kernel_to_physical(page) >> PAGE_OFFSET_BITS;
    return (physical_page_number << PTE_NUMBER_SHIFT) | flags;
}

// Returns the kernel's address for the page, or the table, that an entry points to.
static inline void *pte_page(pte_t pte) {
    uint64_t physical_page_number = pte >> PTE_NUMBER_SHIFT;
    return physical_to_kernel(physical_page_number << PAGE_OFFSET_BITS);
}

static inline bool pte_is_swapped(pte_t pte) {
    return (pte & PTE_SWAPPED) != 0;
}

static inline bool pte_is_swapping_out(pte_t pte) {
    return pte != 0 && !(pte & (PTE_VALID | PTE_SHARED | PTE_SWAPPED));
}

static inline bool pte_is_unmapped(pte_t pte) {
    return (pte & PTE_SHARED) && !(pte & PTE_VALID);
}

// If the page stealer is writing the page out, makes the entry valid again. The page stealer sees
// that when its write ends, and leaves the page where it is.
static inline void pte_cancel_swap_out(pte_t *pte) {
    if (pte_is_swapping_out(*pte)) {
        *pte |= PTE_VALID;
    }
}

// Returns the entry that an address selects in one table of the given level.
static inline pte_t *pte_in_table(pte_t *page_table, int level, uintptr_t address) {
    uintptr_t index = (address >> (PAGE_OFFSET_BITS + PTE_INDEX_BITS * level)) % PTES_PER_TABLE;
    return &page_table[index];
}

// Returns a root table that maps the kernel and nothing else. Only at boot, and needs no lock.
pte_t *page_table_new_root(void);

// Returns the entry of level 0 for a user address, or NULL if a table on the way is missing.
pte_t *page_table_walk(pte_t *root, uintptr_t address);

// As page_table_walk, but allocates the missing tables. Returns NULL if it cannot. May sleep.
pte_t *page_table_walk_alloc(pte_t *root, uintptr_t address, enum reserve_mode mode);

// Returns the page that an address lies in, if its entry is valid and has one of the rights.
// Otherwise returns NULL. The address may be any number at all. A process needs no lock to look in
// its own page table.
void *page_table_lookup(pte_t *root, uintptr_t address, pte_t rights);

// Moves the user's half of one root table to another, in which that half is empty.
void page_table_move(pte_t *to_root, pte_t *from_root);
