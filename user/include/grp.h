// The groups in /etc/group. A result lasts until the next call.
#pragma once

#include <sys/types.h>

struct group {
    char *gr_name;
    gid_t gr_gid;
};

struct group *getgrnam(const char *name);
struct group *getgrgid(gid_t gid);

int setgroups(size_t count, const gid_t *groups);

// Sets the supplementary groups to those but `gid` that list the user, as many as fit.
int initgroups(const char *user, gid_t gid);
