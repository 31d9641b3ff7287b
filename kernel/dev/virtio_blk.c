#include "dev/virtio_blk.h"

#include "abi/device.h"
#include "arch/layout.h"
#include "arch/machine.h"
#include "core/page.h"
#include "core/print.h"
#include "dev/disk.h"
#include "dev/plic.h"
#include "dev/queue.h"
#include "dev/virtio.h"
#include "lib/list.h"
#include "lib/string.h"

#define VIRTIO_KIND_DISK  2
#define FEATURE_READ_ONLY (1U << 5)
#define FEATURE_FLUSH     (1U << 9)
#define STATUS_OK         0

#define COMMANDS_MAX 32 // in flight at once
#define ATTEMPTS_MAX 4
#define ERRORS_SHOWN 8

_Static_assert(BATCH_MAX + 2 <= VIRTIO_QUEUE_SIZE, "a chain must fit the queue");

static const uint32_t command_types[] = {
    [REQUEST_READ] = 0, [REQUEST_WRITE] = 1, [REQUEST_FLUSH] = 4};

// One transfer at the device, on behalf of a batch of requests.
struct command {
    struct descriptor chain[BATCH_MAX + 2]; // the header, the data, the status
    struct {
        uint32_t type;
        uint32_t reserved;
        uint64_t sector;
    } header;
    uint8_t status;
    struct request *batch; // NULL if the command is free
} __attribute__((aligned(16)));

struct drive {
    struct disk disk;

    struct spinlock lock; // guards the rest, and the disk's counters
    struct virtio device;
    struct queue queue;
    bool retrying; // a request that has failed goes last, or QEMU would merge it with the next
    uint64_t bytes_read;
    uint64_t bytes_written;
    struct command commands[COMMANDS_MAX];
};

static struct descriptor describe(const void *data, uint32_t length, bool device_writes) {
    return (struct descriptor){kernel_to_physical(data), length,
                               device_writes ? DESCRIPTOR_DEVICE_WRITES : 0, 0};
}

// Data areas that lie end to end share a descriptor, which saves the host work.
static unsigned build_chain(struct command *command) {
    const struct request *first = command->batch;
    struct descriptor *last = command->chain;
    command->header.type = command_types[first->kind];
    command->header.sector = first->sector;
    *last = describe(&command->header, sizeof command->header, false);
    for (const struct request *at = first; at != NULL && at->bytes > 0; at = at->next) {
        if (at != first && last->address + last->length == kernel_to_physical(at->data)) {
            last->length += at->bytes;
        } else {
            *++last = describe(at->data, at->bytes, at->kind == REQUEST_READ);
        }
    }
    *++last = describe(&command->status, 1, true);
    return (unsigned)(last - command->chain) + 1;
}

// Gives the device whatever is due, and drops the lock.
static void start_and_unlock(struct drive *drive) {
    bool started = false;
    for (uint16_t tag = 0; tag < COMMANDS_MAX && !drive->retrying; tag++) {
        struct command *command = &drive->commands[tag];
        if (command->batch != NULL) {
            continue;
        }
        command->batch = queue_take(&drive->queue);
        if (command->batch == NULL) {
            break;
        }
        virtio_offer(&drive->device, tag, command->chain, build_chain(command));
        drive->disk.stat.disk_flushes += command->batch->kind == REQUEST_FLUSH;
        drive->disk.stat.disk_requests += command->batch->kind != REQUEST_FLUSH;
        drive->retrying = command->batch->attempts > 0;
        started = true;
    }
    spin_unlock(&drive->lock);
    if (started) {
        virtio_notify(&drive->device);
    }
}

static void submit(struct disk *disk, struct request *requests) {
    struct drive *drive = container_of(disk, struct drive, disk);
    spin_lock(&drive->lock);
    drive->queue.due |= requests == NULL && drive->queue.arrivals != NULL;
    while (requests != NULL) {
        struct request *request = requests;
        requests = request->next;
        request->attempts = 0;
        queue_add(&drive->queue, request);
        disk->stat.disk_queue++;
    }
    if (drive->queue.due) {
        start_and_unlock(drive);
    } else {
        spin_unlock(&drive->lock);
    }
}

static void report_failure(struct disk *disk, const struct request *request) {
    uint64_t count = ++disk->stat.disk_errors;
    if (count <= ERRORS_SHOWN && request->kind == REQUEST_FLUSH) {
        print_message("%s: I/O error: cannot flush", disk->name);
    } else if (count <= ERRORS_SHOWN) {
        print_message("%s: I/O error: cannot %s block %lu", disk->name,
                      request->kind == REQUEST_READ ? "read" : "write",
                      request->sector / SECTORS_PER_BLOCK);
    }
    if (count == ERRORS_SHOWN) {
        print_message("%s: further I/O errors are only counted (see bcstat)", disk->name);
    }
}

// Returns whether the request is finished; if not, it is back in the queue.
static bool settle(struct drive *drive, struct request *request, bool failed) {
    struct bcstat *stat = &drive->disk.stat;
    if (failed && ++request->attempts < ATTEMPTS_MAX) {
        stat->disk_retries++;
        request->urgent = true;
        queue_add(&drive->queue, request);
        return false;
    }
    request->failed = failed;
    if (failed) {
        report_failure(&drive->disk, request);
    } else {
        uint64_t *total =
            request->kind == REQUEST_READ ? &drive->bytes_read : &drive->bytes_written;
        *total += request->bytes;
        stat->blocks_read = drive->bytes_read / BLOCK_SIZE;
        stat->blocks_written = drive->bytes_written / BLOCK_SIZE;
    }
    stat->disk_queue--;
    return true;
}

// Empties the used ring. Returns the requests that are finished, in order.
static struct request *collect(struct drive *drive) {
    struct request *finished = NULL;
    struct request **end = &finished;
    uint16_t tag;
    while (virtio_collect(&drive->device, &tag)) {
        struct command *command = &drive->commands[tag];
        drive->retrying &= command->batch->attempts == 0;
        while (command->batch != NULL) {
            struct request *request = command->batch;
            command->batch = request->next;
            if (settle(drive, request, command->status != STATUS_OK)) {
                *end = request;
                end = &request->next;
            }
        }
    }
    *end = NULL;
    return finished;
}

// For a buffer, `done` leads to iodone, which wakes the process that waits or else calls brelse.
static void virtio_blk_interrupt(void *device) {
    struct drive *drive = device;
    virtio_acknowledge(&drive->device);
    spin_lock(&drive->lock);
    struct request *finished = collect(drive);
    start_and_unlock(drive);
    while (finished != NULL) {
        struct request *request = finished;
        finished = request->next; // first, since its owner may use it again at once
        request->done(request);
    }
}

static void attach(const struct fdt_device *place) {
    struct drive *drive = memset(boot_alloc(sizeof *drive), 0, sizeof *drive);
    struct virtio *device = &drive->device;
    const char *fault = virtio_start(device, place->address, FEATURE_READ_ONLY | FEATURE_FLUSH);
    if (fault != NULL) {
        cannot_boot("the virtio disk at 0x%lx %s", place->address, fault);
    }
    drive->lock.name = "disk";
    drive->disk.sectors = (uint64_t)virtio_config(device, 1) << 32 | virtio_config(device, 0);
    drive->disk.read_only = (device->features & FEATURE_READ_ONLY) != 0;
    drive->disk.write_back = (device->features & FEATURE_FLUSH) != 0;
    drive->disk.submit = submit;
    disk_add(&drive->disk);
    plic_attach(place->irq, virtio_blk_interrupt, drive);
}

void virtio_blk_init(void) {
    for (int i = 0; i < machine.virtio_count; i++) {
        if (virtio_kind(machine.virtio[i].address) == VIRTIO_KIND_DISK) {
            attach(&machine.virtio[i]);
        }
    }
}
