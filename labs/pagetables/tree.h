// The page tables of the host's tests. Beside each table in RAM, the tests keep what it should
// hold. They find a table in a list, and never through its parent, so they need none of your code.
//
// These functions work on the tables of `current` (machine.h).
#pragma once

#include "labs/pagetables/machine.h"

#define MIB (1UL << 20)
#define GIB (1UL << 30)

struct table {
    struct table *next; // in order of `start`, and a table comes before those under it
    int level;
    uintptr_t start; // the addresses that it covers
    uintptr_t end;
    pte_t *entries; // in RAM
    pte_t expected[PTES_PER_TABLE];
};

// The states of an entry of level 0, as mm/page_table.h has them.
enum page_state { PAGE_EMPTY, PAGE_VALID, PAGE_SWAPPING_OUT, PAGE_SWAPPED, PAGE_UNMAPPED };

// Gives the space a root that maps only the kernel.
void tree_create(void);

// Makes `current` the one with this number. The running process runs in another.
void tree_use(int number);

// The root, which is the first of the list.
struct table *first_table(void);

long table_count(void);

// Returns the table of this level that covers an address, or NULL.
struct table *table_for(int level, uintptr_t address);

// How many bytes one entry of the table covers, and which of its entries covers an address.
uintptr_t entry_span(const struct table *table);
size_t entry_index(const struct table *table, uintptr_t address);

// What the entry of level 0 for an address should be. It is 0 if there is no such entry.
pte_t expected_entry(uintptr_t address);

enum page_state state_of(pte_t pte);

// Returns the rights as three letters, such as "r-x".
const char *rights_text(pte_t flags);

// Returns an entry in a state. It has a new frame if it needs one. For PAGE_SWAPPED, `detail` is
// the slot's number. Otherwise it is some of PTE_RIGHTS, and perhaps PTE_SHARED.
pte_t new_entry(enum page_state state, uint64_t detail);

// The test itself changes the tree with these three.
void tree_add_tables(int lowest_level, uintptr_t address);
void tree_set_entry(uintptr_t address, pte_t pte); // releases the old entry's frame
void tree_remove_table(struct table *table);       // which has only zeros

// Notes that the student's code should free a table.
void tree_expect_freed(struct table *table);

// If the present call has linked in a table of this level for an address, checks its entry, and
// adds it to the list.
void tree_accept_new_table(int level, uintptr_t address);

// Fails the test, by this rule, unless each table of each space holds what it should.
void expect_entries(const char *rule);
