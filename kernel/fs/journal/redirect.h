// The journal's hold on a disk, below the cache.
//
// A block that has a slot in the log is written to that slot and read from it. So scenario 3 may
// evict uncommitted metadata at any moment, and the block's home stays as it was. The cache knows
// nothing of this. Slots are counted from the start of the journal.
//
// Each function takes the lock itself, if it needs it. Only redirect_clear may sleep.
#pragma once

#include "abi/journal.h"
#include "bio/request.h"
#include "core/spinlock.h"

#define REDIRECT_BUCKETS 1024

enum redirect_mode {
    REDIRECT_OFF,        // no file system is mounted
    REDIRECT_LOGGING,    // reads and writes go to a block's newest slot, if it has one
    REDIRECT_CHECKPOINT, // writes go home
    REDIRECT_FAILED,     // a change was lost, so nothing may be read or written
    REDIRECT_READ_ONLY,
};

struct redirect {
    struct spinlock lock;
    enum redirect_mode mode; // may be read without the lock
    uint32_t start;          // the block of slot 0
    unsigned reads;          // of slots, in progress
    uint16_t buckets[REDIRECT_BUCKETS];
    struct slot {
        uint32_t home;
        uint32_t checksum; // of what was last sent there
        uint16_t older;    // the next in its bucket; 0 ends a chain
    } slots[JOURNAL_MAX_BLOCKS];
};

// For the journal.

// Starts afresh, with no slots. Waits for reads of the old ones.
void redirect_clear(struct redirect *redirect, uint32_t start);

// Returns false, and changes nothing, if the mode is not `from`.
bool redirect_switch(struct redirect *redirect, enum redirect_mode from, enum redirect_mode to);

// Goes to REDIRECT_FAILED from a mode that writes.
void redirect_fail(struct redirect *redirect);

// Slots must be added in rising order.
void redirect_add(struct redirect *redirect, uint32_t home, uint32_t slot);

// Forgets the slots from this one up.
void redirect_cut(struct redirect *redirect, uint32_t slot);

// The block's newest slot, or 0. It takes no lock, so slots may be added meanwhile but not cut or
// cleared: the caller is inside a journal operation, or is committing.
uint32_t redirect_find(const struct redirect *redirect, uint32_t home);

// Visits the newest slot of each block, from 0 back to 0, under the same rule. Neighbours on the
// disk come close together, so that their writes can merge.
uint32_t redirect_next(const struct redirect *redirect, uint32_t slot);

// For the strategy routine.

// Changes *block from a home to where its transfer must go. False if it must fail instead.
bool redirect_aim(struct redirect *redirect, enum request_kind kind, const void *data,
                  uint32_t *block);

// Follows each request that was aimed, once it has ended.
void redirect_done(struct redirect *redirect, const struct request *request, uint32_t home);
