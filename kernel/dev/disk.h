// The disks, whatever their driver: as block devices, as raw devices, and for the transfers of the
// journal and the swapper.
#pragma once

#include <stddef.h>

#include "abi/bcstat.h"
#include "abi/device.h"
#include "bio/request.h"
#include "fs/journal/redirect.h"

#define SECTORS_PER_BLOCK (BLOCK_SIZE / SECTOR_SIZE)

struct disk {
    // Set by the driver.
    uint64_t sectors;
    bool read_only;
    bool write_back; // a write is durable only after a flush
    struct bcstat stat;

    // Takes requests that are chained by `next`, and may hold back those that are not urgent, to
    // merge them. NULL starts all that are held back. Does not sleep.
    void (*submit)(struct disk *disk, struct request *requests);

    // Fixed by disk_add.
    int dev;
    char name[4];

    struct redirect redirect;
    bool write_failed; // since its device files were first opened for writing

    uint32_t unflushed;         // blocks written since a flush began; a hint, so it has no lock
    struct request early_flush; // the interrupt handler's; under way while `done` is set
};

void disk_add(struct disk *disk);

// The disk with this minor number, or NULL.
struct disk *disk_find(int minor);

static inline uint64_t disk_blocks(const struct disk *disk) {
    return disk->sectors / SECTORS_PER_BLOCK;
}

// Starts the asynchronous transfers that were held back for merging. A hart with `holds_io` set
// calls this as it leaves for user mode or runs out of work, since no more are coming then.
void disk_start_held(void);

// Adds every disk's counters to `total`.
void disk_statistics(struct bcstat *total);

// The rest go past the cache, sleep until the disk has finished, and return whether it succeeded.

struct transfer {
    struct request request; // the caller sets kind, sector, data and bytes
    struct waiter *waiter;
};

bool disk_transfer(struct disk *disk, struct transfer *transfers, size_t count);
bool disk_read(struct disk *disk, uint32_t block, void *data);
bool disk_write(struct disk *disk, uint32_t block, const void *data);

// Makes durable every write that had finished before the call.
bool disk_flush(struct disk *disk);
