// Catches a look at the cache, or a change to it, that is made without the lock. The simulator
// switches tasks only at locks, so no schedule would show either.
//
// The kernel's files are compiled with -fsanitize=thread, which makes them announce every load and
// store, but are linked with this file in place of that sanitizer's library.
#include "bio/trace.h"
#include "sim/machine.h"

#define WITHIN(address, object) ((uintptr_t)(address) - (uintptr_t)(&(object)) < sizeof(object))

static void require_lock(const char *deed) {
    if (port_self()->id != 0 && !spin_held(&cache.lock)) {
        sim_fail("%s %s without the cache lock",
                 port_self()->id == BY_IRQ ? "the interrupt handler"
                                           : sim_task(port_self()->id)->doing,
                 deed);
    }
}

// Whether nobody else can give the buffer up meanwhile.
static bool is_callers(const struct buf *bp) {
    bool drivers = (bp->status & (B_IO | B_ASYNC)) != 0;
    if (port_self()->id == BY_IRQ) {
        return drivers;
    }
    return bp->holder == port_self() || (bp->holder == NULL && (bp->status & B_BUSY) && !drivers);
}

static void access_header(const struct buf *bp, const void *address, bool store) {
    bool linked = WITHIN(address, bp->hash_link) || WITHIN(address, bp->free_link) ||
                  WITHIN(address, bp->sync_link);
    bool guarded =
        WITHIN(address, bp->status) || WITHIN(address, bp->dev) || WITHIN(address, bp->block);
    if (linked || (store && guarded)) {
        require_lock(store ? "changed a buffer header" : "looked at a list");
    } else if (!is_callers(bp) && (store || guarded)) {
        require_lock(store ? "changed the header of a buffer that is not its own"
                           : "looked at the header of a buffer that is not its own");
    }
}

static void access(const void *address, bool store) {
    if (cache.lock.holder != 0) {
        return;
    }
    size_t number = ((uintptr_t)address - (uintptr_t)cache.buffers) / sizeof(struct buf);
    size_t queue = ((uintptr_t)address - (uintptr_t)cache.queues) / sizeof(struct list);
    if (number < (size_t)cache.nbuf) {
        access_header(&cache.buffers[number], address, store);
    } else if (queue < (size_t)cache.nhash || WITHIN(address, cache.free_list)) {
        require_lock(store ? "changed a list" : "looked at a list");
    } else if (store ? WITHIN(address, cache) : WITHIN(address, cache.any_wanted)) {
        require_lock("used a member of `cache`");
    } else if (address == &tracing) {
        require_lock("noted an event");
    }
}

// A counter may be kept with atomic operations, but a status may not.
static void update(const void *address) {
    if (!WITHIN(address, cache)) {
        access(address, true);
    }
}

// The linker sends calls of these three here.
#define NEEDS_LOCK(name, parameters, arguments)                                                    \
    void __real_##name parameters;                                                                 \
    void __wrap_##name parameters {                                                                \
        require_lock("called " #name);                                                             \
        __real_##name arguments;                                                                   \
    }
// clang-format off
NEEDS_LOCK(check_held, (struct buf *bp, const char *operation), (bp, operation))
NEEDS_LOCK(check_not_mine, (struct buf *bp), (bp))
NEEDS_LOCK(holder_clear, (struct buf *bp), (bp))

// The rest is what the compiler calls. There is one thread, so nothing need be atomic.
#define IGNORED(name) void __tsan_##name(void) {}
IGNORED(init) IGNORED(func_entry) IGNORED(func_exit)
IGNORED(atomic_thread_fence) IGNORED(atomic_signal_fence)

#define PLAIN(size) \
    void __tsan_read##size(const void *address) { access(address, false); } \
    void __tsan_write##size(const void *address) { access(address, true); } \
    void __tsan_unaligned_read##size(const void *address) { access(address, false); } \
    void __tsan_unaligned_write##size(const void *address) { access(address, true); }
PLAIN(1) PLAIN(2) PLAIN(4) PLAIN(8) PLAIN(16) PLAIN(_range)

void *__tsan_memcpy(void *to, const void *from, size_t size) { return memcpy(to, from, size); }
void *__tsan_memmove(void *to, const void *from, size_t size) { return memmove(to, from, size); }
void *__tsan_memset(void *to, int byte, size_t size) { return memset(to, byte, size); }

#define UPDATE(bits, name, result) \
    uint##bits##_t __tsan_atomic##bits##_##name(uint##bits##_t *at, uint##bits##_t value) { \
        uint##bits##_t old = *at; \
        update(at); \
        *at = result; \
        return old; \
    }
#define EXCHANGE(bits, name) \
    bool __tsan_atomic##bits##_##name(uint##bits##_t *at, uint##bits##_t *old, uint##bits##_t new) { \
        return __atomic_compare_exchange_n(at, old, new, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED); \
    }
#define ATOMIC(bits) \
    uint##bits##_t __tsan_atomic##bits##_load(const uint##bits##_t *at) { \
        access(at, false); \
        return *at; \
    } \
    UPDATE(bits, store, value) UPDATE(bits, exchange, value) \
    UPDATE(bits, fetch_add, old + value) UPDATE(bits, fetch_sub, old - value) \
    UPDATE(bits, fetch_and, old & value) UPDATE(bits, fetch_or, old | value) \
    UPDATE(bits, fetch_xor, old ^ value) \
    EXCHANGE(bits, compare_exchange_strong) EXCHANGE(bits, compare_exchange_weak)
ATOMIC(8) ATOMIC(16) ATOMIC(32) ATOMIC(64)
