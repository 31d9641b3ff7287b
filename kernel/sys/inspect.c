// System calls that show the kernel at work.
#include "abi/errno.h"
#include "bio/trace.h"
#include "core/page.h"
#include "core/sched.h"
#include "fs/file.h"
#include "fs/journal/commit.h"
#include "lib/math.h"
#include "mm/copy.h"
#include "proc/crowd.h"
#include "sys/cache.h"
#include "sys/syscall.h"

long sys_procinfo(const uint64_t *arg) {
    struct procinfo info;
    int count = 0;
    for (; (uint64_t)count < arg[1] && proc_describe(count, &info); count++) {
        int error = copy_out(arg[0] + (size_t)count * sizeof info, &info, sizeof info);
        if (error < 0) {
            return error;
        }
    }
    return count;
}

long sys_sysinfo(const uint64_t *arg) {
    int error = copy_check_out(arg[0], sizeof(struct sysinfo)); // so that its own fault is counted
    spin_lock(&memory_lock);
    struct sysinfo info = memory_stat;
    spin_unlock(&memory_lock);
    info.harts = (uint64_t)harts_online();
    info.harts_allowed = min(info.harts, (uint64_t)crowd_limit());
    info.open_files = file_open_count();
    info.active_inodes = inode_active_count();
    info.context_switches = sched_switch_count();
    spin_lock(&proc_lock);
    list_for_each (link, &proc_list) {
        info.processes++;
    }
    spin_unlock(&proc_lock);
    return error < 0 ? error : copy_out(arg[0], &info, sizeof info);
}

long sys_bcstat(const uint64_t *arg) {
    struct bcstat stat;
    bio_statistics(&stat);
    disk_statistics(&stat);
    commit_statistics(&stat);
    return copy_out(arg[0], &stat, sizeof stat);
}

long sys_bcdump(const uint64_t *arg) {
    return is_superuser() ? cache_dump(arg[0], arg[1]) : -EPERM;
}

long sys_bctrace(const uint64_t *arg) {
    if (!is_superuser()) {
        return -EPERM;
    }
    switch ((int)arg[0]) {
    case BCTRACE_START:
        return cache_trace_start();
    case BCTRACE_STOP:
        trace_stop();
        return 0;
    case BCTRACE_READ:
        return cache_trace_read(arg[1], arg[2], arg[3]);
    default:
        return -EINVAL;
    }
}
