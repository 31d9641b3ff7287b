// System calls that change the tree of names.
#include "fs/tree.h"
#include "abi/errno.h"
#include "core/user.h"
#include "mm/copy.h"
#include "sys/syscall.h"

#define DEVICE_MAX 0xffff

static int find_name(uintptr_t address, struct name *name) {
    char path[PATH_MAX];
    int error = copy_in_string(path, address, sizeof path);
    return error < 0 ? error : namei_parent(path, name);
}

static int release_with(const struct name *name, int result) {
    iput(name->directory);
    return result;
}

static int create(uintptr_t path, struct blueprint blueprint) {
    struct name name;
    int error = find_name(path, &name);
    return error < 0 ? error : release_with(&name, name_create(&name, &blueprint, NULL));
}

long sys_mkdir(const uint64_t *arg) {
    mode_t mode = (mode_t)arg[1] & ALLPERMS & ~(mode_t)(S_ISUID | S_ISGID);
    return create(arg[0], (struct blueprint){.mode = S_IFDIR | mode});
}

long sys_mknod(const uint64_t *arg) {
    mode_t mode = (mode_t)arg[1] & (S_IFMT | ALLPERMS);
    dev_t device = (dev_t)arg[2];
    if (S_ISREG(mode) || (mode & S_IFMT) == 0) {
        return create(arg[0], (struct blueprint){.mode = S_IFREG | mode});
    }
    if ((!S_ISCHR(mode) && !S_ISBLK(mode)) || device > DEVICE_MAX) {
        return -EINVAL;
    }
    return is_superuser() ? create(arg[0], (struct blueprint){.mode = mode, .device = device})
                          : -EPERM;
}

long sys_symlink(const uint64_t *arg) {
    char target[PATH_MAX];
    int error = copy_in_string(target, arg[0], sizeof target);
    if (error < 0 || *target == '\0') {
        return error < 0 ? error : -ENOENT;
    }
    mode_t mode = S_IFLNK | S_IRWXU | S_IRWXG | S_IRWXO;
    return create(arg[1], (struct blueprint){.mode = mode, .target = target});
}

long sys_link(const uint64_t *arg) {
    char path[PATH_MAX];
    struct inode *ip;
    struct name name;
    int error = copy_in_string(path, arg[0], sizeof path);
    if (error == 0) {
        error = namei(path, NO_FOLLOW, &ip);
    }
    if (error != 0) {
        return error;
    }
    error = find_name(arg[1], &name);
    if (error == 0) {
        error = release_with(&name, name_link(&name, ip));
    }
    iput(ip);
    return error;
}

long sys_unlink(const uint64_t *arg) {
    struct name name;
    int error = find_name(arg[0], &name);
    return error < 0 ? error : release_with(&name, name_unlink(&name));
}

long sys_rmdir(const uint64_t *arg) {
    struct name name;
    int error = find_name(arg[0], &name);
    return error < 0 ? error : release_with(&name, name_rmdir(&name));
}

long sys_rename(const uint64_t *arg) {
    struct name from;
    struct name to;
    int error = find_name(arg[0], &from);
    if (error < 0) {
        return error;
    }
    error = find_name(arg[1], &to);
    return release_with(&from, error < 0 ? error : release_with(&to, name_rename(&from, &to)));
}
