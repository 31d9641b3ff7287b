// The buffer cache algorithms of M. J. Bach, The Design of the UNIX Operating System, chapter 3:
// getblk, brelse, bread, breada and bwrite, step for step. bio.h has their contracts.
//
// Where the book raises the processor execution level, this takes cache.lock. On several harts the
// lock must also cover the steps that the book leaves to its kernel never being preempted.
#include "bio/bio.h"

#include "abi/errno.h"
#include "bio/pool.h"
#include "bio/port.h"
#include "bio/trace.h"
#include "core/sleep.h"

// Figure 3.4.
struct buf *getblk(int dev, uint32_t block) {
    spin_lock(&cache.lock);
    for (;;) {
        struct buf *bp = hash_find(dev, block);
        if (bp != NULL) {
            if (bp->status & B_BUSY) {
                // Scenario 5: the block is here, but its buffer is busy.
                check_not_mine(bp);
                bp->status |= B_WANTED;
                note_scenario(5, dev, block, bp);
                sleep_on(bp, &cache.lock, SLEEP_BUFFER);
                continue; // it may be busy again by now, or hold another block
            }
            // Scenario 1: the block is here, and its buffer is free.
            take(bp);
            note_scenario(1, dev, block, bp);
            spin_unlock(&cache.lock);
            return bp;
        }

        bp = free_list_head();
        if (bp == NULL) {
            // Scenario 4: the block is not here, and no buffer is free.
            cache.any_wanted = true;
            note_scenario(4, dev, block, NULL);
            sleep_on(&cache.free_list, &cache.lock, SLEEP_ANY_BUFFER);
            continue; // another process may have brought the block in by now
        }
        take(bp);
        if (bp->status & B_DELAYED) {
            // Scenario 3: the block is not here, and the first free buffer must be written out.
            note_scenario(3, dev, block, bp);
            spin_unlock(&cache.lock);
            bwrite(bp, IO_ASYNC);
            spin_lock(&cache.lock);
            continue;
        }
        // Scenario 2: the block is not here, and it takes over the first free buffer.
        bp->status &= ~B_VALID;
        hash_move(bp, dev, block);
        note_scenario(2, dev, block, bp);
        spin_unlock(&cache.lock);
        return bp;
    }
}

// Figure 3.6.
void brelse(struct buf *bp) {
    spin_lock(&cache.lock);
    check_held(bp, "brelse");
    if (cache.any_wanted) {
        cache.any_wanted = false;
        wakeup(&cache.free_list);
    }
    if (bp->status & B_WANTED) {
        bp->status &= ~B_WANTED;
        wakeup(bp);
    }
    if ((bp->status & B_VALID) && !(bp->status & B_OLD)) {
        list_add_tail(&cache.free_list, &bp->free_link);
        note_release(bp, AT_TAIL);
    } else {
        list_add_head(&cache.free_list, &bp->free_link);
        note_release(bp, AT_HEAD);
    }
    holder_clear(bp);
    bp->status &= ~(B_BUSY | B_OLD | B_ASYNC | B_ERROR);
    spin_unlock(&cache.lock);
}

// Hands a busy buffer to the driver. Called with the lock, which it drops. After an asynchronous
// start the buffer is no longer the caller's: the interrupt may come at once, on any hart.
static void start_io(struct buf *bp, enum request_kind kind, enum io_mode mode) {
    bp->status |= B_IO;
    if (mode == IO_ASYNC) {
        bp->status |= B_ASYNC;
        holder_clear(bp);
    }
    note_io(bp, kind);
    spin_unlock(&cache.lock);
    strategy(bp, kind);
}

static void start_read(struct buf *bp, enum io_mode mode) {
    spin_lock(&cache.lock);
    start_io(bp, REQUEST_READ, mode);
}

// Sleeps until the buffer has no transfer in progress. Returns whether all went well.
static bool await_io(struct buf *bp) {
    spin_lock(&cache.lock);
    while (bp->status & B_IO) {
        sleep_on(&bp->io, &cache.lock, SLEEP_BUFFER_IO);
    }
    bool succeeded = !(bp->status & B_ERROR);
    spin_unlock(&cache.lock);
    return succeeded;
}

// The buffer once it has the block's contents. If the read failed, releases it and returns NULL.
static struct buf *await_contents(struct buf *bp) {
    if (!await_io(bp)) {
        brelse(bp);
        return NULL;
    }
    return bp;
}

// Figure 3.13.
struct buf *bread(int dev, uint32_t block) {
    struct buf *bp = getblk(dev, block);
    if (buf_valid(bp)) {
        return bp;
    }
    start_read(bp, IO_SYNC);
    return await_contents(bp);
}

// Another hart can make the answer wrong before the caller acts on it. That is why the steps of
// breada still ask whether the buffer that getblk gives them is valid.
static bool in_cache(int dev, uint32_t block) {
    spin_lock(&cache.lock);
    bool found = hash_find(dev, block) != NULL;
    spin_unlock(&cache.lock);
    return found;
}

// Figure 3.14, the step for the second block.
void read_ahead(int dev, uint32_t block) {
    if (!in_cache(dev, block)) {
        struct buf *bp = getblk(dev, block);
        if (buf_valid(bp)) {
            brelse(bp);
        } else {
            start_read(bp, IO_ASYNC);
        }
    }
}

// Figure 3.14.
struct buf *breada(int dev, uint32_t block, uint32_t ahead) {
    struct buf *first = NULL;
    if (!in_cache(dev, block)) {
        first = getblk(dev, block);
        if (!buf_valid(first)) {
            start_read(first, IO_SYNC);
        }
    }
    read_ahead(dev, ahead);
    if (first == NULL) {
        return bread(dev, block);
    }
    return await_contents(first);
}

// Figure 3.15. The book marks the buffer old after it starts the write. Here the mark comes first,
// or another hart could finish the write and release the buffer without it.
int bwrite(struct buf *bp, enum io_mode mode) {
    spin_lock(&cache.lock);
    check_held(bp, "bwrite");
    if (mode == IO_ASYNC && (bp->status & B_DELAYED)) {
        bp->status |= B_OLD;
    }
    bp->status |= B_VALID;
    set_delayed(bp, false);
    note_written(bp);
    start_io(bp, REQUEST_WRITE, mode);
    if (mode == IO_SYNC) {
        bool succeeded = await_io(bp);
        brelse(bp);
        return succeeded ? 0 : -EIO;
    }
    return 0;
}

// Section 3.4, the delayed write: a mark and a release, with no I/O.
void bdwrite(struct buf *bp) {
    spin_lock(&cache.lock);
    check_held(bp, "bdwrite");
    bp->status |= B_VALID;
    set_delayed(bp, true);
    note_written(bp);
    cache.stat.delayed_writes++;
    spin_unlock(&cache.lock);
    brelse(bp);
}

// Section 3.4, the interrupt handler's part. Nobody waits for an asynchronous transfer, so the
// buffer would stay busy for ever unless the handler released it.
void iodone(struct buf *bp, bool failed) {
    spin_lock(&cache.lock);
    bp->status &= ~(B_IO | B_VALID);
    bp->status |= failed ? B_ERROR : B_VALID;
    trace_buffer(TRACE_DONE, bp, failed);
    if (bp->status & B_ASYNC) {
        spin_unlock(&cache.lock);
        brelse(bp);
    } else {
        wakeup(&bp->io);
        spin_unlock(&cache.lock);
    }
}
