#include "sim/invariants.h"

#include "sim/disk.h"
#include "sim/machine.h"

// The buffer that has this link at this offset in its header, or NULL if there is none.
static struct buf *owner_of(const struct list *link, size_t offset) {
    uintptr_t distance = (uintptr_t)link - offset - (uintptr_t)cache.buffers;
    size_t number = distance / sizeof(struct buf);
    bool exists = distance % sizeof(struct buf) == 0 && number < (size_t)cache.nbuf;
    return exists ? &cache.buffers[number] : NULL;
}

// Sets found_on[n] to `head` for each buffer n on that list. False if the list is damaged.
static bool walk(const struct list *head, size_t offset, const struct list **found_on) {
    const struct list *previous = head;
    for (const struct list *link = head->next; link != head; link = link->next) {
        const struct buf *bp = owner_of(link, offset);
        if (bp == NULL || link->prev != previous || found_on[bp->number] != NULL) {
            return false;
        }
        found_on[bp->number] = head;
        previous = link;
    }
    return head->prev == previous;
}

// What is wrong with a buffer, as words to follow its name, or NULL.
static const char *fault_of(const struct buf *bp, bool on_free_list, const struct list *queue) {
    bool busy = (bp->status & B_BUSY) != 0;
    if (busy == on_free_list) {
        return busy ? "is busy, but on the free list" : "is not busy, but not on the free list";
    }
    if (queue != hash_queue(bp->dev, bp->block)) {
        return "is not on the hash queue that its block belongs on";
    }
    if (bp->dev != NO_DEVICE && hash_find(bp->dev, bp->block) != bp) {
        return "is a second buffer for its block";
    }
    if (!busy && ((bp->status & B_IO) || disk_transfer(bp) != TRANSFER_NONE)) {
        return "has I/O in progress, but is not busy";
    }
    if (!(bp->status & B_IO) && disk_transfer(bp) != TRANSFER_NONE) {
        return "is at the disk, but not marked B_IO";
    }
    if ((bp->status & B_DELAYED) && !(bp->status & B_VALID)) {
        return "is marked for delayed write, but not valid";
    }
    if ((bp->status & B_DELAYED) && list_empty(&bp->sync_link)) {
        return "is marked for delayed write, but bsync was not told (note_written)";
    }
    if (!busy && bp->holder != NULL) {
        return "is free, but still has a holder (holder_clear)";
    }
    return NULL;
}

static void check_levels(void) {
    uint64_t busy = 0;
    uint64_t dirty = 0;
    for (int i = 0; i < cache.nbuf; i++) {
        busy += (cache.buffers[i].status & B_BUSY) != 0;
        dirty += (cache.buffers[i].status & B_DELAYED) != 0;
    }
    if (busy != cache.stat.busy) {
        sim_fail("%d buffers are busy, but the cache counts %d (take, note_release)", (int)busy,
                 (int)cache.stat.busy);
    }
    if (dirty != cache.stat.dirty) {
        sim_fail("%d buffers are marked for delayed write, but the cache counts %d (set_delayed)",
                 (int)dirty, (int)cache.stat.dirty);
    }
}

void check_invariants(void) {
    const struct list *free_list[SIM_NBUF_MAX];
    const struct list *queue[SIM_NBUF_MAX];
    int nbuf = cache.nbuf;
    for (int i = 0; i < nbuf; i++) {
        free_list[i] = NULL;
        queue[i] = NULL;
    }
    if (!walk(&cache.free_list, offsetof(struct buf, free_link), free_list)) {
        sim_fail("the links of the free list are damaged");
        return;
    }
    for (int i = 0; i < cache.nhash; i++) {
        if (!walk(&cache.queues[i], offsetof(struct buf, hash_link), queue)) {
            sim_fail("the links of hash queue %d are damaged", i);
            return;
        }
    }
    for (int i = 0; i < nbuf; i++) {
        const struct buf *bp = &cache.buffers[i];
        const char *fault = fault_of(bp, free_list[i] != NULL, queue[i]);
        if (fault != NULL) {
            sim_fail("buffer %d (block %u) %s", i, bp->block, fault);
        }
    }
    check_levels();
}

uint64_t guarded_digest(void) {
    const uint64_t factor = 0x9e3779b97f4a7c15;
    uint64_t digest = (uintptr_t)cache.free_list.next + cache.any_wanted;
    for (int i = 0; i < cache.nbuf; i++) {
        const struct buf *bp = &cache.buffers[i];
        uint64_t fields =
            (uint64_t)bp->block << 32 | (uint64_t)(uint16_t)bp->dev << 16 | bp->status;
        uint64_t links = (uintptr_t)bp->hash_link.next * factor + (uintptr_t)bp->free_link.next;
        digest = (digest ^ fields) * factor + links;
    }
    return digest;
}
