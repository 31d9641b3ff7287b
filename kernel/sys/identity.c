// System calls on a process's supplementary groups, and on the system's name.
#include "abi/errno.h"
#include "abi/utsname.h"
#include "core/task.h"
#include "mm/copy.h"
#include "sys/syscall.h"

long sys_getgroups(const uint64_t *arg) {
    const struct credentials *ids = &this_task()->ids;
    int room = (int)arg[0];
    if (room == 0) {
        return ids->group_count;
    }
    size_t size = (size_t)ids->group_count * sizeof(gid_t);
    int error = room < ids->group_count ? -EINVAL : copy_out(arg[1], ids->groups, size);
    return error < 0 ? error : ids->group_count;
}

long sys_setgroups(const uint64_t *arg) {
    struct credentials ids = this_task()->ids;
    ids.group_count = (int)arg[0];
    if (!is_superuser() || ids.group_count < 0 || ids.group_count > NGROUPS_MAX) {
        return is_superuser() ? -EINVAL : -EPERM;
    }
    int error = copy_in(ids.groups, arg[1], (size_t)ids.group_count * sizeof(gid_t));
    for (int i = 0; i < ids.group_count && error == 0; i++) {
        error = ids.groups[i] > ID_MAX ? -EINVAL : 0;
    }
    if (error == 0) {
        this_task()->ids = ids;
    }
    return error;
}

long sys_uname(const uint64_t *arg) {
    static const struct utsname name = {"Fugue", "fugue", FUGUE_VERSION, "#1", "riscv64"};
    return copy_out(arg[0], &name, sizeof name);
}
