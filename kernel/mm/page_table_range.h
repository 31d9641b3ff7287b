// Operations on a whole range of addresses in a page table. A first reading needs only this header.
//
// A range runs from `start` up to, but not including, `end`. The caller holds memory_lock.
#pragma once

#include "mm/page_table.h"

// Finds the first entry of level 0 that is not 0, from the page of *address up to `end`. Returns it
// and sets *address to the start of its page, or returns NULL and leaves *address alone. It steps
// over a missing table at once, so a huge empty range is cheap. A loop over the pages of a range
// looks like this:
//
//     uintptr_t address = start;
//     pte_t *pte = page_table_next(root, &address, end);
//     while (pte != NULL) {
//         ...
//         address += PAGE_SIZE;
//         pte = page_table_next(root, &address, end);
//     }
pte_t *page_table_next(pte_t *root, uintptr_t *address, uintptr_t end);

// Allocates the tables for all the pages of a range. Returns false if it cannot. May sleep.
bool page_table_alloc_range(pte_t *root, uintptr_t start, uintptr_t end);

// Frees the tables that lie wholly inside a range. No page of the range may be mapped.
void page_table_free_range(pte_t *root, uintptr_t start, uintptr_t end);
