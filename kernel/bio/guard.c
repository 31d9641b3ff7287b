// Keeps the cache free of deadlock without adding a case to the book's algorithms.
//
// A mount keeps a buffer for as long as it lasts, and breada holds one while it waits for another.
// If those two could take every buffer, all would wait for ever. Each therefore reserves its buffer
// here, and one buffer can never be reserved. Whoever has that one waits for no other, so it
// always comes back.
#include "abi/errno.h"
#include "bio/pool.h"
#include "core/sleep.h"

static bool can_reserve(void) {
    return cache.reserved < cache.nbuf - 1;
}

static void unreserve(void) {
    spin_lock(&cache.lock);
    if (!can_reserve()) {
        wakeup(&cache.reserved);
    }
    cache.reserved--;
    spin_unlock(&cache.lock);
}

// Reading ahead is only ever a hint, so a caller that finds no room goes without it.
struct buf *breada_guarded(int dev, uint32_t block, uint32_t ahead) {
    spin_lock(&cache.lock);
    bool admitted = can_reserve();
    if (admitted) {
        cache.reserved++;
    }
    spin_unlock(&cache.lock);
    if (!admitted) {
        return bread(dev, block);
    }
    struct buf *bp = breada(dev, block, ahead);
    unreserve();
    return bp;
}

// Mounts may keep half of the pool between them.
static bool reserve_for_mount(void) {
    spin_lock(&cache.lock);
    bool admitted = cache.kept < cache.nbuf / 2;
    if (admitted) {
        cache.kept++;
        while (!can_reserve()) {
            sleep_on(&cache.reserved, &cache.lock, SLEEP_LOCK);
        }
        cache.reserved++;
    }
    spin_unlock(&cache.lock);
    return admitted;
}

static void unreserve_for_mount(void) {
    spin_lock(&cache.lock);
    cache.kept--;
    spin_unlock(&cache.lock);
    unreserve();
}

// The buffer for a block, valid and with no delayed write that losing its identity would drop.
static struct buf *bread_clean(int dev, uint32_t block) {
    for (;;) {
        struct buf *bp = bread(dev, block);
        if (bp == NULL) {
            return NULL;
        }
        spin_lock(&cache.lock);
        bool delayed = (bp->status & B_DELAYED) != 0;
        spin_unlock(&cache.lock);
        if (!delayed) {
            return bp;
        }
        if (bwrite(bp, IO_SYNC) < 0) {
            return NULL;
        }
    }
}

int bkeep(int dev, uint32_t block, struct buf **kept) {
    if (!reserve_for_mount()) {
        return -EBUSY;
    }
    struct buf *bp = bread_clean(dev, block);
    if (bp == NULL) {
        unreserve_for_mount();
        return -EIO;
    }
    spin_lock(&cache.lock);
    forget(bp);
    holder_clear(bp);
    // No brelse will come for those who wait for the block. They find it gone, and read it anew.
    bp->status &= ~B_WANTED;
    wakeup(bp);
    spin_unlock(&cache.lock);
    *kept = bp;
    return 0;
}

void bunkeep(struct buf *bp) {
    brelse(bp);
    unreserve_for_mount();
}
