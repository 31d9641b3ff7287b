// The steps of which the host's tests are made. Each says what it does, for the message of a
// failure.
#pragma once

#include "labs/pagetables/tree.h"

#define RW (PTE_READ | PTE_WRITE)
#define RX (PTE_READ | PTE_EXECUTE)

// For try_walk_alloc and try_alloc_range.
#define PLENTY 1000000

// These prepare the tree, and call none of your code. `detail` is as for new_entry (tree.h).
void given_tables(int lowest_level, uintptr_t address);
void given_page(uintptr_t address, enum page_state state, uint64_t detail);
void given_not_accessed(uintptr_t address); // as the page stealer leaves a valid entry
void given_pages(uintptr_t start, uintptr_t end, uintptr_t stride); // all valid, in one frame
void given_no_pages(uintptr_t start, uintptr_t end);
void given_no_tables(uintptr_t start, uintptr_t end); // nor pages; both are multiples of a GiB

// Each of these calls one of your functions, and fails the test unless it does as the task says.
void try_walk(uintptr_t address);
void try_lookup(uintptr_t address, pte_t rights, bool with_lock);
void try_walk_alloc(uintptr_t address, enum reserve_mode mode, long free_pages);
void try_alloc_range(uintptr_t start, uintptr_t end, long free_pages, long may_wire);
void try_map_page(uintptr_t address, pte_t flags); // whose entry is 0 or swapped
void try_next(uintptr_t start, uintptr_t end);
void try_release_pages(uintptr_t start, uintptr_t end);
void try_free_range(uintptr_t start, uintptr_t end); // which has no pages
void try_print(void);

// How many tables of level 0 a range lacks.
long tables_missing(uintptr_t start, uintptr_t end);

// How many steps a call may take that looks at each entry of each table.
long steps_for_whole_tree(void);
