#include "core/sleeplock.h"

#include "core/panic.h"
#include "proc/proc.h"

static bool try_lock(struct sleeplock *lock) {
    struct proc *nobody = NULL;
    return __atomic_compare_exchange_n(&lock->holder, &nobody, this_proc(), false, __ATOMIC_ACQUIRE,
                                       __ATOMIC_RELAXED);
}

// With the fence in sleep_unlock: either this sees the lock free, or that sees the sleeper.
static __attribute__((noinline)) void wait_for_holder(struct sleeplock *lock,
                                                      enum sleep_reason reason) {
    ASSERT(!sleep_held(lock));
    spin_lock(&lock->guard);
    lock->sleepers++;
    fence(rw, rw);
    while (!try_lock(lock)) {
        sleep_on(lock, &lock->guard, reason);
    }
    lock->sleepers--;
    spin_unlock(&lock->guard);
}

void sleep_lock(struct sleeplock *lock, enum sleep_reason reason) {
    if (!try_lock(lock)) {
        wait_for_holder(lock, reason);
    }
}

void sleep_unlock(struct sleeplock *lock) {
    ASSERT(sleep_held(lock));
    fence(rw, w);
    *(struct proc *volatile *)&lock->holder = NULL;
    fence(rw, rw);
    if (__atomic_load_n(&lock->sleepers, __ATOMIC_RELAXED) > 0) {
        spin_lock(&lock->guard);
        wakeup(lock);
        spin_unlock(&lock->guard);
    }
}

bool sleep_held(const struct sleeplock *lock) {
    return lock->holder == this_proc();
}
