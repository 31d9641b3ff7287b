// The table of disks, and the strategy routine that joins the buffer cache to a disk's driver
// (Bach, sections 10.1.2 and 10.2).
//
//   down:  bread -> strategy -> disk_strategy -> the driver's submit
//   up:    the driver's interrupt handler -> disk_buffer_done -> iodone
#include "dev/disk.h"

#include "bio/bio.h"
#include "bio/port/cache.h"
#include "lib/format.h"
#include "lib/inline.h"

// Filled at boot, and so read without a lock. The disk with minor number n is disks[n - 1].
static struct disk *disks[DISK_MAX];
static int disk_count;

struct plug plugs[HART_MAX];

// A disk's entry in the block device switch, until a journal puts its own there.
static void disk_strategy(struct buf *bp, enum request_kind kind) {
    disk_start_buffer(bp, kind, bp->block, disk_buffer_done);
}

void disk_start_buffer(struct buf *bp, enum request_kind kind, uint32_t block,
                       void (*done)(struct request *request)) {
    struct disk *disk = disks[minor(bp->dev) - 1];
    bool asynchronous = (bp->status & B_ASYNC) != 0;

    // The request lies in the buffer's header, so a transfer never has to wait for memory. Old
    // buffers ask for last_first so that they keep their order on the free list (see queue.c).
    bp->io = (struct request){
        .kind = kind,
        .bytes = BLOCK_SIZE,
        .sector = (uint64_t)block * SECTORS_PER_BLOCK,
        .data = bp->data,
        .done = done,
        .urgent = !asynchronous,
        .last_first = (bp->status & B_OLD) != 0,
    };

    // The driver may hold an asynchronous request back, so this hart must unplug it later.
    if (asynchronous) {
        plugs[this_hart()->number].plugged = true;
    }
    disk->submit(disk, &bp->io);
}

void disk_buffer_done(struct request *request) {
    struct buf *bp = container_of(request, struct buf, io);
    struct disk *disk = disk_find(minor(bp->dev));

    // No process waits for a delayed write, so its failure is kept for a later sync to report.
    if (request->failed && request->kind == REQUEST_WRITE) {
        disk->write_failed = true;
    }
    iodone(bp, request->failed);
}

NOINLINE void disk_unplug_all(void) {
    plugs[this_hart()->number].plugged = false;
    for (int i = 0; i < disk_count; i++) {
        disks[i]->submit(disks[i], NULL);
    }
}

void disk_add(struct disk *disk) {
    format_string(disk->name, sizeof disk->name, "vd%c", 'a' + disk_count);
    disks[disk_count] = disk;
    disk_count++;

    int number = disk_count;
    disk->dev = makedev(BLOCK_MAJOR_DISK, number);
    block_switch[number] = disk_strategy;
}

struct disk *disk_find(int minor) {
    if (minor < 1 || minor > disk_count) {
        return NULL;
    }
    return disks[minor - 1];
}

void disk_statistics(struct bcstat *total) {
    for (int i = 0; i < disk_count; i++) {
        // Each list of abi/bcstat.h applies ADD to the name of every counter in it.
#define ADD(name) total->name += disks[i]->stat.name;
        BCSTAT_LEVELS(ADD)
        BCSTAT_TOTALS(ADD)
#undef ADD
    }
}
