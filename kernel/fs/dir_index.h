// An index of a large directory, in memory only: from the hash of a name to the slots that may hold
// it. The book searches a directory from its start, which makes filling one quadratic.
//
// All indexes share one fixed area, where a new one overwrites the oldest. So an index can be lost
// at any moment, and its directory must then be searched again. The caller has that directory
// locked. Nothing here sleeps.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define HASH_OF_FREE_SLOT 0 // no name has it

#define INDEX_END  (-1)
#define INDEX_LOST (-2)

// All zeros for a directory that has none.
struct dir_index {
    uint64_t start;    // how many cells had been given out before its own
    uint32_t capacity; // in slots; 0 if there is no index
    uint32_t slots;
    int32_t first_free;
    uint32_t searched; // bytes of the directory that were read for lack of an index
};

// Before page_init.
void dir_index_init(void);

// Of a name that ends at a NUL or after `length` bytes.
uint32_t dir_index_hash(const char *name, uint32_t length);

// Starts an empty index with room for `slots` and some more. False if they are too many.
bool dir_index_start(struct dir_index *index, uint32_t slots);

// Gives a hash to a slot that the index has, or to the next. One that outgrows its room is lost.
void dir_index_set(struct dir_index *index, uint32_t slot, uint32_t hash);

// The slot with this hash that follows `slot`, in no particular order; or INDEX_END, or INDEX_LOST.
// The first follows INDEX_END.
int32_t dir_index_next(struct dir_index *index, uint32_t hash, int32_t slot);
