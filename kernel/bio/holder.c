// Who holds each buffer, and the checks that stop a misuse where it happens. Without them, a buffer
// that is never released would show up only much later, as a hang. The book has no such checks, and
// a first reading can skip this file.
#include "bio/pool.h"
#include "bio/port.h"
#include "core/check_buffers.h"
#include "core/panic.h"
#include "lib/inline.h"

void holder_set(struct buf *bp) {
    bp->holder = port_self();
    bp->holder->buffers++;
    port_call_site(&bp->taken_at);
}

void holder_clear(struct buf *bp) {
    if (bp->holder != NULL) {
        check_buffer_given_up(bp);
        bp->holder->buffers--;
        bp->holder = NULL;
    }
}

// Panics over a misused buffer. The backtrace will show the faulty call, and the message adds where
// the buffer was taken. `doing` and `what` are the two halves of the complaint.
static COLD _Noreturn void misuse(const struct buf *bp, const char *doing, const char *what) {
    int id = port_self()->id;
    const char *site = port_call_site_text(&bp->taken_at);
    if (id == BY_IRQ) {
        panic("the interrupt handler %s %s: buffer %d (device %d, block %u), last taken in %s",
              doing, what, bp->number, bp->dev, bp->block, site);
    }
    panic("process %d %s %s: buffer %d (device %d, block %u), last taken in %s", id, doing, what,
          bp->number, bp->dev, bp->block, site);
}

ALWAYS_INLINE void check_held(struct buf *bp, const char *operation) {
    if (!(bp->status & B_BUSY)) {
        misuse(bp, "gave a free buffer to", operation);
    }
    if (bp->status & B_IO) {
        misuse(bp, "gave a buffer with I/O in progress to", operation);
    }
    if (bp->holder != NULL && bp->holder != port_self()) {
        misuse(bp, "gave another process's buffer to", operation);
    }
}

void check_not_mine(struct buf *bp) {
    if (bp->holder == port_self()) {
        misuse(bp, "called getblk", "for a block that it already holds");
    }

    // sleep_on would refuse this too, but it could not say whose buffer it is.
    if (bp->holder != NULL && port_self()->id == BY_IRQ) {
        panic("an interrupt handler tried to sleep on buffer %d (device %d, block %u), "
              "held by process %d, taken in %s",
              bp->number, bp->dev, bp->block, bp->holder->id, port_call_site_text(&bp->taken_at));
    }
}

NOINLINE void bio_check_none_held(const char *doing) {
    struct holder *self = port_self();
    if (self->buffers == 0) {
        return;
    }
    for (int i = 0; i < cache.nbuf; i++) {
        if (cache.buffers[i].holder == self) {
            misuse(&cache.buffers[i], doing, "with a buffer held");
        }
    }
    panic("process %d %s with %d buffers unaccounted for", self->id, doing, self->buffers);
}
