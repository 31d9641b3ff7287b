#include "sim/narrate.h"

#include "bio/trace.h"
#include "sim/describe.h"
#include "sim/machine.h"

// The buffers as they were before the step, for what a record no longer shows.
static struct buf before[SIM_NBUF_MAX];

static void tell_getblk(const struct trace_record *event) {
    printf("scenario %d: block %u is ", event->detail, event->block);
    switch (event->detail) {
    case 1:
        puts("in the cache and free; takes it off the free list");
        break;
    case 2:
        if (before[event->buf].dev == NO_DEVICE) {
            puts("not in the cache; takes an unused buffer");
        } else {
            printf("not in the cache; takes over the buffer of block %u\n",
                   before[event->buf].block);
        }
        break;
    case 3:
        printf("not in the cache; block %u, at the head, is a delayed write\n",
               before[event->buf].block);
        break;
    case 4:
        puts("not in the cache, and the free list is empty");
        break;
    default:
        puts("in the cache but busy; marks it wanted");
        break;
    }
}

static void tell_brelse(const struct trace_record *event) {
    if (event->dev == NO_DEVICE) {
        printf("brelse puts buffer %d", event->buf);
    } else {
        printf("brelse puts block %u", event->block);
    }
    printf(" at the %s of the free list", event->detail ? "head" : "tail");
    if (!(event->status & B_VALID)) {
        puts(" (not valid)");
    } else if (event->status & B_OLD) {
        puts(" (old)");
    } else {
        puts((event->status & B_DELAYED) ? " (delayed write)" : "");
    }
}

static void tell(const struct trace_record *event) {
    const char *manner = event->detail ? "an asynchronous" : "a synchronous";
    printf("  %s: ", describe_actor(event->by));
    switch (event->kind) {
    case TRACE_GETBLK:
        tell_getblk(event);
        break;
    case TRACE_READ:
        printf("starts %s read of block %u\n", manner, event->block);
        break;
    case TRACE_WRITE:
        printf("starts %s write of block %u%s\n", manner, event->block,
               (event->status & B_OLD) ? ", marked old" : "");
        break;
    case TRACE_DONE:
        printf("the transfer of block %u %s\n", event->block, event->detail ? "failed" : "is done");
        break;
    case TRACE_BRELSE:
        tell_brelse(event);
        break;
    case TRACE_TAKE:
        printf("takes block %u off the free list\n", event->block);
        break;
    case TRACE_FORGET:
        printf("drops the identity of block %u's buffer\n", before[event->buf].block);
        break;
    default:
        printf("marks block %u wanted\n", event->block);
        break;
    }
}

bool narrate_step(int task) {
    bool was_asleep[1 + SIM_PROCESSES];
    for (int pid = 1; pid <= SIM_PROCESSES; pid++) {
        was_asleep[pid] = sim_task(pid)->state == TASK_ASLEEP;
    }
    memcpy(before, cache.buffers, (size_t)cache.nbuf * sizeof before[0]);
    uint64_t first = tracing->count;

    bool working = sim_step(task);

    for (uint64_t i = first; i < tracing->count; i++) {
        tell(&tracing->records[i]);
    }
    for (int pid = 1; pid <= SIM_PROCESSES; pid++) {
        bool asleep = sim_task(pid)->state == TASK_ASLEEP;
        if (asleep && !was_asleep[pid]) {
            printf("  process %d: sleeps, waiting for %s\n", pid, describe_sleep(pid));
        } else if (!asleep && was_asleep[pid]) {
            printf("  process %d: is woken\n", pid);
        }
    }
    return working;
}
