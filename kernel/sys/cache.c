#include "sys/cache.h"

#include "abi/errno.h"
#include "arch/backtrace.h"
#include "arch/machine.h"
#include "bio/trace.h"
#include "core/options.h"
#include "core/page.h"
#include "core/print.h"
#include "core/sleeplock.h"
#include "lib/math.h"
#include "mm/copy.h"
#include "proc/proc.h"

#define POOL_SHARE   8  // of RAM, by default
#define TRACE_SHARE  16 // of RAM at most, by default
#define TRACE_EVENTS (1UL << 18)
#define SMALL_POOL   64

static struct sleeplock records_lock; // guards these two against being rewritten while copied
static struct trace_store *store;
static struct trace_record *snapshot;
static size_t capacity;

static size_t bytes_for(uint64_t nbuf, uint64_t nhash, uint64_t events) {
    return nbuf * (sizeof(struct buf) + BLOCK_SIZE) + nhash * sizeof(struct list) +
           (events + 2 * TRACE_OVERHEAD(nbuf)) * sizeof(struct trace_record) + 8 * PAGE_SIZE;
}

static uint64_t or_default(uint64_t chosen, uint64_t fallback) {
    return chosen != 0 ? chosen : fallback;
}

// A small pool is for looking at, so its queues have some length. A large one's should have none.
static uint64_t default_queues(uint64_t nbuf) {
    return nbuf <= SMALL_POOL ? nbuf / 2 : nbuf;
}

void cache_init(void) {
    uint64_t ram = machine.memory_size;
    uint64_t nbuf = or_default(options.nbuf, ram / POOL_SHARE / BLOCK_SIZE);
    uint64_t nhash = or_default(options.nhash, default_queues(nbuf));
    uint64_t events =
        or_default(options.trace_events, min(TRACE_EVENTS, ram / TRACE_SHARE / sizeof *snapshot));
    if (bytes_for(nbuf, nhash, events) > boot_room()) {
        cannot_boot("nbuf=%lu, nhash=%lu and trace_events=%lu do not fit in %lu MiB (raise MEM)",
                    nbuf, nhash, events, ram >> 20);
    }
    struct buf *headers = boot_alloc(nbuf * sizeof *headers);
    struct list *queues = boot_alloc(nhash * sizeof *queues);
    bio_init(headers, boot_alloc(nbuf * BLOCK_SIZE), (int)nbuf, queues, (int)nhash);
    capacity = events + TRACE_OVERHEAD(nbuf);
    store = boot_alloc(sizeof *store + capacity * sizeof *snapshot);
    *store = (struct trace_store){0};
    snapshot = boot_alloc(TRACE_SNAPSHOT_MAX(nbuf) * sizeof *snapshot);
}

static long copy_records(uintptr_t address, const struct trace_record *records, size_t count) {
    int error = copy_out(address, records, count * sizeof *records);
    return error < 0 ? error : (long)count;
}

long cache_dump(uintptr_t address, size_t count) {
    sleep_lock(&records_lock, SLEEP_LOCK);
    long result = copy_records(address, snapshot, min(count, trace_snapshot(snapshot)));
    sleep_unlock(&records_lock);
    return result;
}

long cache_trace_read(uintptr_t address, size_t count, size_t first) {
    sleep_lock(&records_lock, SLEEP_LOCK);
    size_t stored = __atomic_load_n(&store->count, __ATOMIC_ACQUIRE);
    first = min(first, stored);
    long result = copy_records(address, &store->records[first], min(count, stored - first));
    sleep_unlock(&records_lock);
    return result;
}

int cache_trace_start(void) {
    sleep_lock(&records_lock, SLEEP_LOCK);
    bool started = trace_start(store, capacity);
    sleep_unlock(&records_lock);
    struct procinfo info;
    for (int i = 0; started && proc_describe(i, &info); i++) {
        trace_process(info.pid, info.name);
    }
    return started ? 0 : -EBUSY;
}

struct holder *port_self(void) {
    struct hart *hart = this_hart();
    return hart->in_interrupt ? &hart->interrupt_holder : &hart->proc->holder;
}

void port_stamp(struct trace_record *record) {
    struct timespec now = clock_uptime();
    record->us = (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
    record->hart = (uint8_t)this_hart()->number;
}

// Runs at every getblk, so it trusts the chain of frames, which ends in a NULL.
void port_call_site(struct call_site *site) {
    // This place names the function that it was inlined into. As it calls nothing, its own frame
    // would have no ra but for the clobber.
    __asm__ volatile("auipc %0, 0" : "=r"(site->pc[0])::"ra");
    const struct stack_frame *frame = __builtin_frame_address(0);
#pragma GCC unroll 8
    for (size_t i = 1; i < CALL_SITE_DEPTH; i++) {
        site->pc[i] = frame != NULL ? frame[-1].return_address : 0;
        frame = frame != NULL ? frame[-1].caller : NULL;
    }
    compiler_barrier(); // keeps these stores out of the test of `tracing` that follows
}

const char *port_call_site_text(const struct call_site *site) {
    static char text[128];
    backtrace_format(text, sizeof text, site->pc, CALL_SITE_DEPTH);
    return text;
}
