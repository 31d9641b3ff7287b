// Linux's futex, as processes with one thread each need it. A waiter must be ready to wake for no
// reason, so a wakeup goes to all who wait, whichever word they wait on.
#include "abi/errno.h"
#include "core/poll.h"
#include "core/spinlock.h"
#include "linux/calls.h"
#include "linux/clock.h"
#include "linux/process_abi.h"
#include "mm/copy.h"

static struct spinlock lock = {.name = "futex"};
static struct watchers waiters;
static uint64_t wakeups;

// *seen is the count of wakeups before the word was read.
static long has_woken(void *seen) {
    spin_lock(&lock);
    poll_watch(&waiters);
    bool woken = wakeups != *(uint64_t *)seen;
    spin_unlock(&lock);
    return woken;
}

static long wait_on(const uint64_t *arg, bool is_absolute) {
    uint64_t seen = __atomic_load_n(&wakeups, __ATOMIC_SEQ_CST);
    uint32_t word;
    uint64_t deadline;
    int clock = arg[1] & LINUX_FUTEX_CLOCK_REALTIME ? CLOCK_REALTIME : CLOCK_MONOTONIC;
    long result = copy_in(&word, arg[0], sizeof word);
    result = result < 0 ? result : copy_in_deadline(&deadline, arg[3], clock, is_absolute);
    if (result != 0 || word != (uint32_t)arg[2]) {
        return result < 0 ? result : -EAGAIN;
    }
    result = poll_until(deadline, has_woken, &seen);
    return result == 0 ? -LINUX_ETIMEDOUT : result > 0 ? 0 : result;
}

long linux_futex(const uint64_t *arg) {
    int command = (int)arg[1] & ~(LINUX_FUTEX_PRIVATE_FLAG | LINUX_FUTEX_CLOCK_REALTIME);
    if (arg[0] % sizeof(uint32_t) != 0) {
        return -EINVAL;
    }
    if (command == LINUX_FUTEX_WAIT || command == LINUX_FUTEX_WAIT_BITSET) {
        return wait_on(arg, command == LINUX_FUTEX_WAIT_BITSET);
    }
    if (command != LINUX_FUTEX_WAKE && command != LINUX_FUTEX_WAKE_BITSET) {
        return -ENOSYS;
    }
    if (!(arg[1] & LINUX_FUTEX_PRIVATE_FLAG)) {
        spin_lock(&lock);
        wakeups++;
        poll_notify(&waiters);
        spin_unlock(&lock);
    }
    return 0;
}
