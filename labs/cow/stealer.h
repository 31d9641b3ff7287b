// A page stealer that a test can stop half way. It leaves entries as mm/page_stealer.c does.
#pragma once

#include "mm/space.h"

// Starts to steal a page. A file's or a segment's is gone at once, and a private one is left
// swapping out. Returns false, and does nothing, if the real page stealer would pass the page by.
bool stealer_begin(struct space *space, uintptr_t address);

// Ends the writes that have begun. Each entry that is still swapping out becomes swapped. Returns
// whether there were any writes.
bool stealer_finish(void);

// Returns whether a page is being written.
bool stealer_is_writing(const struct space *space, uintptr_t address);

// Adds 1 to the count of each slot that is being written, since the page stealer has a reference.
void stealer_count_slots(int *counts);
