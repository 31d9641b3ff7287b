// Linux's calls on real, effective and saved ids.
#include "abi/errno.h"
#include "core/task.h"
#include "linux/calls.h"
#include "mm/copy.h"

#define UNCHANGED UINT32_MAX

static int change(const struct id_set *old, uint32_t *id, uint32_t wanted) {
    if (wanted == UNCHANGED) {
        return 0;
    }
    *id = wanted;
    bool is_own = wanted == old->real || wanted == old->effective || wanted == old->saved;
    return wanted > ID_MAX ? -EINVAL : is_own || is_superuser() ? 0 : -EPERM;
}

static int set_three(struct id_set *set, uint32_t real, uint32_t effective, uint32_t saved) {
    struct id_set new = *set;
    int error = change(set, &new.real, real);
    error = error < 0 ? error : change(set, &new.effective, effective);
    error = error < 0 ? error : change(set, &new.saved, saved);
    if (error == 0) {
        *set = new;
    }
    return error;
}

// The saved id follows the effective one, unless that only goes back to the real one.
static int set_two(struct id_set *set, uint32_t real, uint32_t effective) {
    if (!is_superuser() && real != UNCHANGED && real != set->real && real != set->effective) {
        return -EPERM;
    }
    bool follows = real != UNCHANGED || (effective != UNCHANGED && effective != set->real);
    uint32_t saved = effective != UNCHANGED ? effective : set->effective;
    return set_three(set, real, effective, follows ? saved : UNCHANGED);
}

static int get_three(const struct id_set *set, const uint64_t *arg) {
    bool failed = copy_out(arg[0], &set->real, sizeof set->real) < 0 ||
                  copy_out(arg[1], &set->effective, sizeof set->effective) < 0 ||
                  copy_out(arg[2], &set->saved, sizeof set->saved) < 0;
    return failed ? -EFAULT : 0;
}

long linux_setresuid(const uint64_t *arg) {
    return set_three(&this_task()->ids.user, (uint32_t)arg[0], (uint32_t)arg[1], (uint32_t)arg[2]);
}

long linux_setreuid(const uint64_t *arg) {
    return set_two(&this_task()->ids.user, (uint32_t)arg[0], (uint32_t)arg[1]);
}

long linux_getresuid(const uint64_t *arg) {
    return get_three(&this_task()->ids.user, arg);
}

long linux_setresgid(const uint64_t *arg) {
    return set_three(&this_task()->ids.group, (uint32_t)arg[0], (uint32_t)arg[1], (uint32_t)arg[2]);
}

long linux_setregid(const uint64_t *arg) {
    return set_two(&this_task()->ids.group, (uint32_t)arg[0], (uint32_t)arg[1]);
}

long linux_getresgid(const uint64_t *arg) {
    return get_three(&this_task()->ids.group, arg);
}
