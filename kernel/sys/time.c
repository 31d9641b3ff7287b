// System calls on time.
#include "abi/errno.h"
#include "mm/copy.h"
#include "proc/proc.h"
#include "sys/syscall.h"

#define NANOSECONDS 1000000000L

static int copy_in_time(struct timespec *time, uintptr_t address) {
    int error = copy_in(time, address, sizeof *time);
    if (error == 0 && (time->tv_sec < 0 || time->tv_nsec < 0 || time->tv_nsec >= NANOSECONDS)) {
        error = -EINVAL;
    }
    return error;
}

long sys_nanosleep(const uint64_t *arg) {
    struct timespec span;
    int error = copy_in_time(&span, arg[0]);
    if (error < 0) {
        return error;
    }
    uint64_t deadline = clock_now() + clock_from_timespec(span);
    error = clock_sleep_until(deadline);
    if (error == -EINTR && arg[1] != 0) {
        uint64_t now = clock_now();
        span = clock_to_timespec(deadline > now ? deadline - now : 0);
        return copy_out(arg[1], &span, sizeof span) < 0 ? -EFAULT : error;
    }
    return error;
}

long sys_clock_gettime(const uint64_t *arg) {
    int clock = (int)arg[0];
    if (clock != CLOCK_REALTIME && clock != CLOCK_MONOTONIC) {
        return -EINVAL;
    }
    struct timespec now = clock == CLOCK_REALTIME ? clock_wall_time() : clock_uptime();
    return copy_out(arg[1], &now, sizeof now);
}

// An inode could not hold a later time.
long sys_clock_settime(const uint64_t *arg) {
    struct timespec now;
    int error = copy_in_time(&now, arg[1]);
    if (error < 0) {
        return error;
    }
    if ((int)arg[0] != CLOCK_REALTIME || now.tv_sec > UINT32_MAX) {
        return -EINVAL;
    }
    if (!is_superuser()) {
        return -EPERM;
    }
    clock_set_wall_time(now);
    return 0;
}

long sys_times(const uint64_t *arg) {
    struct timespec uptime = clock_uptime();
    int error = arg[0] != 0 ? copy_out(arg[0], &this_task()->times, sizeof(struct tms)) : 0;
    return error < 0 ? error : uptime.tv_sec * CLK_TCK + uptime.tv_nsec / (NANOSECONDS / CLK_TCK);
}
