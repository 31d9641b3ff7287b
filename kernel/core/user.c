#include "core/user.h"

#include "abi/errno.h"
#include "core/task.h"

bool is_superuser(void) {
    return this_task()->ids.user.effective == 0;
}

bool user_in_group(gid_t group) {
    const struct credentials *ids = &this_task()->ids;
    bool found = ids->group.effective == group;
    for (int i = 0; i < ids->group_count; i++) {
        found |= ids->groups[i] == group;
    }
    return found;
}

bool user_may(uid_t owner, gid_t group, mode_t mode, int wanted) {
    if (this_task()->ids.user.effective == owner) {
        mode >>= 6;
    } else if (user_in_group(group)) {
        mode >>= 3;
    }
    return is_superuser() || ((int)mode & wanted) == wanted;
}

int user_set_id(struct id_set *set, uint32_t id) {
    if (id > ID_MAX) {
        return -EINVAL;
    }
    if (!is_superuser() && id != set->real && id != set->saved) {
        return -EPERM;
    }
    if (is_superuser()) {
        set->real = id;
        set->saved = id;
    }
    set->effective = id;
    return 0;
}
