// Showing a page table on the console.
#pragma once

#include "mm/page_table.h"

// Prints a line for each entry that is not 0 in the user's half of a page table. Returns the number
// of tables, with the root. The caller holds memory_lock.
long page_table_print(pte_t *root);
