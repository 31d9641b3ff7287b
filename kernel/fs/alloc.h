// Allocating zones and inodes from their bitmaps (the book's alloc, free, ialloc and ifree).
//
// A zone in use at the last commit is not given out again before the next, since a power cut
// would hand it back to its old owner. A zone that the log holds is not given out for data before
// the next checkpoint, since a replay would overwrite it. An inode changes only through the log,
// so it can be used again at once, and a new file always gets the lowest free number.
#pragma once

#include "abi/journal.h"
#include "abi/limits.h"
#include "core/sleeplock.h"

#define SHADOWS_PER_PAGE (PAGE_SIZE / BLOCK_SIZE)

struct volume;

struct bitmap {
    uint32_t first_block;
    uint32_t bits; // bit 0 stands for nothing
    uint32_t free;
    uint32_t rotor;     // the next search starts here, so its cost does not grow with the disk
    uint32_t held_back; // of the free zones, at most this many cannot be given out yet
};

struct allocator {
    struct sleeplock lock;
    struct bitmap inodes;
    struct bitmap zones;

    // The zone map's blocks that the open group has changed, as they were at the last commit.
    uint32_t shadow_count;
    uint32_t shadowed[JOURNAL_GROUP_MAX];
    uint8_t *shadow_pages[JOURNAL_GROUP_MAX / SHADOWS_PER_PAGE + 1];

    // The inodes given out since the last commit.
    bool any_newborn;
    uint8_t newborn[(UINT16_MAX + 1) / 8];
};

// All of these may sleep, and fail with -EIO.

// Also -ENOMEM.
int alloc_start(struct volume *volume);
void alloc_stop(struct volume *volume);

// Counts what is free.
int alloc_count(struct volume *volume);

// The first inode in use after this one, or 0.
long alloc_next_inode(struct volume *volume, uint32_t after);

// These four belong inside a journal operation. They also fail with -ENOSPC or -EUCLEAN.

#define ALLOC_RUN_MAX 64

enum zone_use { ZONE_FOR_DATA, ZONE_FOR_METADATA };

// Takes from 1 to `wanted` adjacent zones, from *zone on if that is not 0 and is free. Returns how
// many, and the first in *zone.
int alloc(struct volume *volume, enum zone_use use, uint32_t wanted, uint32_t *zone);

// Changes at most two blocks, since `count` is no more than an indirect block can hold.
int free_zones(struct volume *volume, uint32_t zone, uint32_t count);

int ialloc(struct volume *volume, uint32_t *number);
int ifree(struct volume *volume, uint32_t number);

// The rest do not sleep.

// Follows ialloc, once it is known that a damaged map has not offered a file that exists.
void alloc_note_newborn(struct volume *volume, uint32_t number);

// Whether the inode was given out since the last commit, and so is lost if the volume rolls back.
bool alloc_is_newborn(const struct volume *volume, uint32_t number);

// Whether an operation might find nothing to allocate, only because of what is held back.
bool alloc_is_starved(const struct volume *volume);

void alloc_committed(struct volume *volume);
void alloc_checkpointed(struct volume *volume);
