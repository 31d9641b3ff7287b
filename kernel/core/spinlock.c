// Spinlocks. spinlock.h says what they are for.
#include "core/spinlock.h"

#include "arch/hart.h"
#include "arch/lazy_interrupts.h"
#include "core/lock_misuse.h"
#include "core/qemu.h"
#include "lib/inline.h"

#define FREE 0

// A lock is damaged if its holder seems unaware of it this many times in a row.
#define DOUBTS_MAX 100

// What `holder` is while this hart has the lock.
static intptr_t this_holder(void) {
    return (intptr_t)this_hart();
}

// Takes the lock if it is free, and returns whether it did.
//
// The test and the store are one atomic step (compare and swap), so two harts cannot both find the
// lock free. "Acquire" keeps the reads and writes that follow from happening before it.
static bool try_lock(struct spinlock *lock) {
    intptr_t expected = FREE;
    return __atomic_compare_exchange_n(&lock->holder, &expected, this_holder(), false,
                                       __ATOMIC_ACQUIRE, __ATOMIC_RELAXED);
}

// Returns the hart that a lock's `holder` stands for, or NULL if it is no hart's address.
static struct processor *processor_of(intptr_t holder) {
    for (int i = 0; i < HART_MAX; i++) {
        if (holder == (intptr_t)&processors[i].hart) {
            return &processors[i];
        }
    }
    return NULL;
}

// Whether the hart that seems to hold the lock does not. An idle hart, or one in user mode, has all
// of its locks in its record. It may change that while this looks, so one true answer proves
// little.
static bool holder_seems_unaware(const struct spinlock *lock, struct processor *processor) {
    bool is_elsewhere = processor->task == NULL || processor->hart.user_frame != NULL;
    return is_elsewhere && held_locks_find(&processor->spinlocks, lock) == NULL;
}

// Spins until the lock looks free. It only reads, which does not slow the holder down.
static COLD void wait_until_free(const struct spinlock *lock) {
    if (spin_held(lock)) {
        panic_spinlock_taken_twice(lock);
    }
    int doubts = 0;
    for (unsigned spins = 1;; spins++) {
        intptr_t holder = __atomic_load_n(&lock->holder, __ATOMIC_RELAXED);
        if (holder == FREE) {
            return;
        }
        if (spins % QEMU_SPINS_BEFORE_YIELD == 0) {
            // This is a long wait. If the lock is damaged, nobody will ever release it.
            struct processor *processor = processor_of(holder);
            if (processor == NULL || doubts == DOUBTS_MAX) {
                panic_spinlock_damaged(lock);
            }
            doubts = holder_seems_unaware(lock, processor) ? doubts + 1 : 0;
            qemu_yield_host_core();
        }
    }
}

ALWAYS_INLINE void spin_lock_at(struct spinlock *lock, uintptr_t place) {
    int count = interrupts_block();

    // Note which line takes the lock, in case a panic has to name it.
    struct held_lock *entry = held_locks_entry(&this_processor()->spinlocks, count);
    entry->lock = lock;
    entry->calls[0] = place;
    check_spin_lock(lock);

    while (!try_lock(lock)) {
        wait_until_free(lock);
    }
}

#undef spin_lock // see the end of spinlock.h

void spin_lock(struct spinlock *lock) {
    spin_lock_at(lock, (uintptr_t)__builtin_return_address(0));
}

ALWAYS_INLINE void spin_unlock(struct spinlock *lock) {
    if (!spin_held(lock)) {
        panic_spinlock_not_held(lock, "spin_unlock");
    }

    // Other harts must see all that was done under the lock before they see that it is free.
    // `volatile` makes the compiler do the store here, and in one piece.
    fence(rw, w);
    *(volatile intptr_t *)&lock->holder = FREE;

    int count = this_hart()->block_count;
    held_locks_remove(&this_processor()->spinlocks, count, lock);
    interrupts_unblock_from(count);
}

bool spin_held(const struct spinlock *lock) {
    return *(const volatile intptr_t *)&lock->holder == this_holder();
}
