// System calls on the file that a path names.
#include "abi/errno.h"
#include "abi/fcntl.h"
#include "fs/attributes.h"
#include "fs/content.h"
#include "fs/context.h"
#include "fs/namei.h"
#include "fs/regular.h"
#include "lib/math.h"
#include "mm/copy.h"
#include "sys/syscall.h"
#include "sys/transfer.h"

static int lock_path(uintptr_t address, enum last_link last, struct inode **ip) {
    char path[PATH_MAX];
    int error = copy_in_string(path, address, sizeof path);
    return error < 0 ? error : namei_locked(path, last, ip);
}

static long release_with(struct inode *ip, long result) {
    iunlock_put(ip);
    return result;
}

static int stat_path(const uint64_t *arg, enum last_link last) {
    struct inode *ip;
    struct stat status;
    int error = lock_path(arg[0], last, &ip);
    if (error < 0) {
        return error;
    }
    inode_stat(ip, &status);
    iunlock_put(ip);
    return copy_out(arg[1], &status, sizeof status);
}

long sys_stat(const uint64_t *arg) {
    return stat_path(arg, FOLLOW);
}

long sys_lstat(const uint64_t *arg) {
    return stat_path(arg, NO_FOLLOW);
}

long sys_statvfs(const uint64_t *arg) {
    struct inode *ip;
    struct statvfs status;
    int error = lock_path(arg[0], FOLLOW, &ip);
    if (error < 0) {
        return error;
    }
    volume_describe(ip->volume, &status);
    iunlock_put(ip);
    return copy_out(arg[1], &status, sizeof status);
}

// The whole path is judged as the real user.
long sys_access(const uint64_t *arg) {
    struct credentials ids = this_task()->ids;
    struct inode *ip;
    int wanted = (int)arg[1];
    this_task()->ids.user.effective = ids.user.real;
    this_task()->ids.group.effective = ids.group.real;
    long error = wanted & ~(R_OK | W_OK | X_OK) ? -EINVAL : lock_path(arg[0], FOLLOW, &ip);
    if (error == 0) {
        error = release_with(ip, inode_permit(ip, wanted));
    }
    this_task()->ids = ids;
    return error;
}

long sys_truncate(const uint64_t *arg) {
    struct inode *ip;
    int error = (off_t)arg[1] < 0 ? -EINVAL : lock_path(arg[0], FOLLOW, &ip);
    if (error < 0) {
        return error;
    }
    error = S_ISREG(ip->disk.mode) ? inode_permit(ip, W_OK) : 0;
    error = error < 0 ? error : regular_truncate(ip, (off_t)arg[1]);
    return signal_if_too_large(release_with(ip, error));
}

long sys_chmod(const uint64_t *arg) {
    struct inode *ip;
    int error = lock_path(arg[0], FOLLOW, &ip);
    return error < 0 ? error : release_with(ip, inode_chmod(ip, (mode_t)arg[1]));
}

long sys_chown(const uint64_t *arg) {
    struct inode *ip;
    int error = lock_path(arg[0], FOLLOW, &ip);
    return error < 0 ? error : release_with(ip, inode_chown(ip, (uid_t)arg[1], (gid_t)arg[2]));
}

long sys_utime(const uint64_t *arg) {
    struct inode *ip;
    struct utimbuf times;
    int error = arg[1] != 0 ? copy_in(&times, arg[1], sizeof times) : 0;
    if (error == 0) {
        error = lock_path(arg[0], FOLLOW, &ip);
    }
    return error != 0 ? error : release_with(ip, inode_set_times(ip, arg[1] != 0 ? &times : NULL));
}

long sys_readlink(const uint64_t *arg) {
    struct inode *ip;
    char target[PATH_MAX];
    long result = (ssize_t)arg[2] <= 0 ? -EINVAL : lock_path(arg[0], NO_FOLLOW, &ip);
    if (result < 0) {
        return result;
    }
    result = release_with(ip, S_ISLNK(ip->disk.mode)
                                  ? inode_read_kernel(ip, target, 0, min(arg[2], sizeof target))
                                  : -EINVAL);
    int error = result > 0 ? copy_out(arg[1], target, (size_t)result) : 0;
    return error < 0 ? error : result;
}

static long change_directory(uintptr_t path, struct inode **which) {
    struct inode *ip;
    int error = lock_path(path, FOLLOW, &ip);
    if (error < 0) {
        return error;
    }
    error = S_ISDIR(ip->disk.mode) ? inode_permit(ip, X_OK) : -ENOTDIR;
    if (error < 0) {
        return release_with(ip, error);
    }
    iunlock(ip);
    iput(*which);
    *which = ip;
    return 0;
}

long sys_chdir(const uint64_t *arg) {
    return change_directory(arg[0], &this_context()->directory);
}

long sys_chroot(const uint64_t *arg) {
    return is_superuser() ? change_directory(arg[0], &this_context()->root) : -EPERM;
}
