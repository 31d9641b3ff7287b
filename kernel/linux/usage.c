// Linux's calls on what a process has used and may use.
#include "linux/usage.h"

#include "abi/errno.h"
#include "core/sched.h"
#include "fs/context.h"
#include "lib/math.h"
#include "linux/calls.h"
#include "mm/copy.h"
#include "proc/load.h"
#include "proc/proc.h"

static struct linux_timeval from_ticks(clock_t ticks) {
    return (struct linux_timeval){ticks / CLK_TCK, ticks % CLK_TCK * (1000000 / CLK_TCK)};
}

int copy_out_usage(uintptr_t address, clock_t user, clock_t system) {
    struct linux_rusage usage = {from_ticks(user), from_ticks(system), {0}};
    return copy_out(address, &usage, sizeof usage);
}

long linux_getrusage(const uint64_t *arg) {
    const struct tms *times = &this_task()->times;
    if ((int)arg[0] == LINUX_RUSAGE_CHILDREN) {
        return copy_out_usage(arg[1], times->tms_cutime, times->tms_cstime);
    }
    return (unsigned)arg[0] > LINUX_RUSAGE_THREAD
               ? -EINVAL
               : copy_out_usage(arg[1], times->tms_utime, times->tms_stime);
}

static uint64_t file_limit_of(uint64_t bytes) {
    return bytes >= FILE_SIZE_MAX ? LINUX_RLIM_INFINITY : bytes;
}

static struct linux_rlimit get_limit(int resource) {
    const struct limits *limits = &this_proc()->limits;
    switch (resource) {
    case LINUX_RLIMIT_FSIZE:
        return (struct linux_rlimit){file_limit_of((uint64_t)this_context()->file_limit),
                                     file_limit_of(limits->file_max)};
    case LINUX_RLIMIT_STACK:
        return (struct linux_rlimit){limits->stack, limits->stack_max};
    case LINUX_RLIMIT_NOFILE:
        return (struct linux_rlimit){(uint64_t)this_context()->descriptor_limit,
                                     limits->descriptors_max};
    case LINUX_RLIMIT_NPROC:
        return (struct linux_rlimit){PROC_MAX, PROC_MAX};
    case LINUX_RLIMIT_CORE:
        return (struct linux_rlimit){0, 0};
    default:
        return (struct linux_rlimit){LINUX_RLIM_INFINITY, LINUX_RLIM_INFINITY};
    }
}

// A limit that the kernel would not enforce cannot be changed.
static int set_limit(int resource, struct linux_rlimit new) {
    struct limits *limits = &this_proc()->limits;
    struct linux_rlimit old = get_limit(resource);
    if (new.rlim_cur > new.rlim_max) {
        return -EINVAL;
    }
    if (new.rlim_max > old.rlim_max && !is_superuser()) {
        return -EPERM;
    }
    if (resource == LINUX_RLIMIT_FSIZE) {
        this_context()->file_limit = (off_t)min(new.rlim_cur, FILE_SIZE_MAX);
        limits->file_max = new.rlim_max;
    } else if (resource == LINUX_RLIMIT_NOFILE && new.rlim_max <= OPEN_MAX) {
        this_context()->descriptor_limit = (int)new.rlim_cur;
        limits->descriptors_max = new.rlim_max;
    } else if (resource == LINUX_RLIMIT_STACK && new.rlim_max <= STACK_LIMIT_MAX) {
        limits->stack_max = new.rlim_max;
        return load_limit_stack(round_down(new.rlim_cur, PAGE_SIZE));
    } else if (new.rlim_cur != old.rlim_cur || new.rlim_max != old.rlim_max) {
        return -EPERM;
    }
    return 0;
}

static bool is_self(pid_t pid) {
    return pid == 0 || pid == this_task()->pid;
}

long linux_prlimit64(const uint64_t *arg) {
    if (!is_self((pid_t)arg[0]) || (unsigned)arg[1] >= LINUX_RLIM_NLIMITS) {
        return is_self((pid_t)arg[0]) ? -EINVAL : -EPERM;
    }
    struct linux_rlimit old = get_limit((int)arg[1]);
    struct linux_rlimit new;
    int error = arg[2] != 0 ? copy_in(&new, arg[2], sizeof new) : 0;
    if (error == 0 && arg[2] != 0) {
        error = set_limit((int)arg[1], new);
    }
    return error < 0 || arg[3] == 0 ? error : copy_out(arg[3], &old, sizeof old);
}

long linux_getrlimit(const uint64_t *arg) {
    return linux_prlimit64((const uint64_t[]){0, arg[0], 0, arg[1]});
}

long linux_setrlimit(const uint64_t *arg) {
    return linux_prlimit64((const uint64_t[]){0, arg[0], arg[1], 0});
}

long linux_getpriority(const uint64_t *arg) {
    return (int)arg[0] == LINUX_PRIO_PROCESS && is_self((pid_t)arg[1])
               ? NICE_ZERO - this_task()->nice
               : -EINVAL;
}

long linux_setpriority(const uint64_t *arg) {
    if (linux_getpriority(arg) < 0) {
        return -EINVAL;
    }
    if ((int)arg[2] < this_task()->nice && !is_superuser()) {
        return -EACCES;
    }
    sched_set_nice((int)arg[2]);
    return 0;
}
