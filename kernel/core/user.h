// Who a process acts for, and what that allows (Bach, section 7.6).
#pragma once

#include <stdbool.h>

#include "abi/limits.h"
#include "abi/types.h"

#define ID_MAX 0xffff // what an inode can hold

struct id_set {
    uint32_t real;      // who started the process
    uint32_t effective; // who it acts for
    uint32_t saved;     // the effective id that exec gave it, to which it may return
};

struct credentials {
    struct id_set user;
    struct id_set group;
    int group_count; // of supplementary groups
    gid_t groups[NGROUPS_MAX];
};

bool is_superuser(void);

bool user_in_group(gid_t group);

// Whether the running process has the `wanted` rights (R_OK, W_OK, X_OK) to a thing with this
// owner, group and mode. The superuser has them all.
bool user_may(uid_t owner, gid_t group, mode_t mode, int wanted);

// setuid or setgid, on one of the running process's sets.
int user_set_id(struct id_set *set, uint32_t id);
