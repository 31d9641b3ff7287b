#include "sim/describe.h"

#include "sim/machine.h"
#include "user/bin/common/trace_text.h"

#define TEXTS      8
#define TEXT_BYTES (SIM_NBUF_MAX * sizeof " 4294967295")

static char *new_text(void) {
    static char texts[TEXTS][TEXT_BYTES];
    static int next;
    next = (next + 1) % TEXTS;
    texts[next][0] = '\0';
    return texts[next];
}

const char *describe_status(unsigned status) {
    return trace_flags(status, new_text());
}

static const char *describe_list(const struct list *head, size_t offset) {
    char *text = new_text();
    size_t length = 0;
    list_for_each (link, head) {
        const struct buf *bp = (const struct buf *)((const char *)link - offset);
        if (bp->dev == NO_DEVICE) {
            length += (size_t)snprintf(text + length, TEXT_BYTES - length, " -");
        } else {
            length += (size_t)snprintf(text + length, TEXT_BYTES - length, " %u", bp->block);
        }
    }
    return length > 0 ? text + 1 : text;
}

const char *describe_free_list(void) {
    return describe_list(&cache.free_list, offsetof(struct buf, free_link));
}

const char *describe_hash_queue(int queue) {
    return describe_list(&cache.queues[queue], offsetof(struct buf, hash_link));
}

const char *describe_actor(int id) {
    if (id == BY_IRQ) {
        return "the interrupt handler";
    }
    char *text = new_text();
    snprintf(text, TEXT_BYTES, "process %d", id);
    return text;
}

static const char *describe_wait_for(const struct buf *bp) {
    char *text = new_text();
    if (bp->holder != NULL) {
        snprintf(text, TEXT_BYTES, "block %u, which %s holds", bp->block,
                 describe_actor(bp->holder->id));
    } else {
        const char *state = (bp->status & B_BUSY) ? "busy" : "free";
        snprintf(text, TEXT_BYTES, "block %u, which is %s", bp->block,
                 (bp->status & B_IO) ? "at the disk" : state);
    }
    return text;
}

const char *describe_sleep(int pid) {
    const void *event = sim_task(pid)->event;
    for (int i = 0; i < cache.nbuf; i++) {
        const struct buf *bp = &cache.buffers[i];
        if (event == bp) {
            return describe_wait_for(bp);
        }
        if (event == &bp->io) {
            char *text = new_text();
            snprintf(text, TEXT_BYTES, "the transfer of block %u", bp->block);
            return text;
        }
    }
    if (event == &cache.free_list) {
        return "any free buffer";
    }
    if (event == &cache.syncing) {
        return "another process's sync";
    }
    return event == &cache.reserved ? "room to keep a buffer" : "an event of its own";
}
