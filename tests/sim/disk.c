#include "sim/disk.h"

#include "bio/port.h"
#include "core/panic.h"
#include "sim/chance.h"
#include "sim/machine.h"

#define SALTS 1000003

// A transfer as it was handed over. None of it may change before it ends.
struct order {
    enum transfer kind;
    int dev;
    uint32_t block;
    uint32_t contents;
};

static uint32_t platters[SIM_DEVICES][SIM_BLOCKS]; // exclusive-or the first contents
static struct order orders[SIM_NBUF_MAX];
static int start_times[SIM_NBUF_MAX];
static int started[TRANSFER_WRITE + 1];
static uint32_t salt; // so that only a read can learn what a block holds

// From disk_complete to its handler's first step.
static struct {
    struct buf *bp;
    bool failed;
} interrupts[SIM_TASKS];

void disk_init(void) {
    salt = (uint32_t)((chance_seed() - 1) % SALTS);
    memset(platters, 0, sizeof platters);
    memset(orders, 0, sizeof orders);
    memset(started, 0, sizeof started);
}

void disk_copy_state(struct state_cursor *cursor) {
    state_copy(cursor, platters[0], SIM_SAVED_BLOCKS * sizeof platters[0][0]);
    for (int i = 0; i < cache.nbuf; i++) {
        STATE_COPY(cursor, orders[i]);
        state_copy(cursor, cache.buffers[i].data, sizeof(uint64_t));
    }
}

uint32_t disk_first_contents(int dev, uint32_t block) {
    return ((uint32_t)dev * SIM_BLOCKS + block + 1 + salt) * 1000;
}

uint32_t disk_contents(int dev, uint32_t block) {
    if (block >= SIM_BLOCKS) {
        return disk_first_contents(dev, block);
    }
    return platters[dev][block] ^ disk_first_contents(dev, block);
}

uint32_t buf_contents(const struct buf *bp) {
    uint32_t contents;
    memcpy(&contents, bp->data, sizeof contents);
    return contents;
}

void buf_set_contents(struct buf *bp, uint32_t contents) {
    memcpy(bp->data, &contents, sizeof contents);
}

enum transfer disk_transfer(const struct buf *bp) {
    return orders[bp->number].kind;
}

struct buf *disk_oldest(void) {
    struct buf *oldest = NULL;
    for (int i = 0; i < cache.nbuf; i++) {
        if (orders[i].kind != TRANSFER_NONE &&
            (oldest == NULL || start_times[i] < start_times[oldest->number])) {
            oldest = &cache.buffers[i];
        }
    }
    return oldest;
}

int disk_started(enum transfer kind) {
    return started[kind];
}

int disk_handler(const struct buf *bp) {
    return 1 + SIM_PROCESSES + bp->number % SIM_HANDLERS;
}

void strategy(struct buf *bp, enum request_kind kind) {
    struct order *order = &orders[bp->number];
    if (cache.lock.holder != 0) {
        panic("strategy was called with the cache lock held");
    }
    if (order->kind != TRANSFER_NONE) {
        panic("buffer %d went to the driver while the driver had it", bp->number);
    }
    bool is_past_platter = kind != REQUEST_READ && bp->block >= SIM_BLOCKS;
    if (bp->dev < 0 || bp->dev >= SIM_DEVICES || is_past_platter) {
        panic("buffer %d went to the driver for device %d, block %u, which does not exist",
              bp->number, bp->dev, bp->block);
    }
    *order = (struct order){kind == REQUEST_READ ? TRANSFER_READ : TRANSFER_WRITE, bp->dev,
                            bp->block, buf_contents(bp)};
    started[order->kind]++;
    start_times[bp->number] = started[TRANSFER_READ] + started[TRANSFER_WRITE];
}

static void handle_interrupt(int task) {
    iodone(interrupts[task].bp, interrupts[task].failed);
}

int disk_complete(struct buf *bp, bool failed) {
    struct order order = orders[bp->number];
    ASSERT(order.kind != TRANSFER_NONE);
    orders[bp->number] = (struct order){0};
    if (bp->dev != order.dev || bp->block != order.block || buf_contents(bp) != order.contents) {
        sim_fail("buffer %d was changed while the disk had it for block %u", bp->number,
                 order.block);
    }
    if (order.kind == TRANSFER_READ) {
        buf_set_contents(bp, failed ? 0 : disk_contents(order.dev, order.block));
    } else if (!failed) {
        platters[order.dev][order.block] =
            order.contents ^ disk_first_contents(order.dev, order.block);
    }
    int task = disk_handler(bp);
    interrupts[task].bp = bp;
    interrupts[task].failed = failed;
    sim_start(task, handle_interrupt, "the interrupt handler");
    return task;
}
