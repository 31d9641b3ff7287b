#include "core/user.h"

#include "abi/errno.h"
#include "proc/proc.h"

bool is_superuser(void) {
    return this_proc()->ids.user.effective == 0;
}

bool user_may(uid_t uid, gid_t gid, uid_t owner, gid_t group, mode_t mode, int wanted) {
    if (uid == owner) {
        mode >>= 6;
    } else if (gid == group) {
        mode >>= 3;
    }
    return uid == 0 || ((int)mode & wanted) == wanted;
}

int user_set_id(struct id_set *set, uint32_t id) {
    if (id > ID_MAX) {
        return -EINVAL;
    }
    if (!is_superuser() && id != set->real && id != set->saved) {
        return -EPERM;
    }
    spin_lock(&proc_lock);
    if (is_superuser()) {
        set->real = id;
        set->saved = id;
    }
    set->effective = id;
    spin_unlock(&proc_lock);
    return 0;
}
