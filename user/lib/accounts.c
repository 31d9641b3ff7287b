// /etc/passwd and /etc/group: a line each, of fields parted by colons. A bad line matches nothing.
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

enum {
    NAME,
    PASSWORD,
    ID,
    GROUP_FIELDS,
    GROUP_ID = GROUP_FIELDS,
    COMMENT,
    HOME,
    SHELL,
    USER_FIELDS
};

struct table {
    const char *path;
    int field_count;
    char *line;
    size_t capacity;
    char *fields[USER_FIELDS];
    char *rest; // of the line, or NULL: a group's members
};

static struct table users = {.path = "/etc/passwd", .field_count = USER_FIELDS};
static struct table groups = {.path = "/etc/group", .field_count = GROUP_FIELDS};

// Anything else would read as 0, which is the superuser.
static bool is_id(const char *field) {
    size_t digits = strspn(field, "0123456789");
    return digits > 0 && digits < 10 && field[digits] == '\0';
}

static bool split(struct table *table) {
    char *rest = table->line;
    rest[strcspn(rest, "\r\n")] = '\0';
    for (int i = 0; i < table->field_count; i++) {
        table->fields[i] = strsep(&rest, ":");
        if (!table->fields[i] || ((i == ID || i == GROUP_ID) && !is_id(table->fields[i]))) {
            return false;
        }
    }
    table->rest = rest;
    return table->line[0] != '#';
}

// Finds a line by its name or, if that is NULL, by its id.
static bool find(struct table *table, const char *name, long id) {
    FILE *file = fopen(table->path, "re");
    if (!file) {
        return false;
    }
    bool found = false;
    while (!found && getline(&table->line, &table->capacity, file) > 0) {
        found = split(table) &&
                (name ? strcmp(table->fields[NAME], name) == 0 : atol(table->fields[ID]) == id);
    }
    fclose(file);
    return found;
}

static struct passwd *find_user(const char *name, uid_t uid) {
    static struct passwd user;
    if (!find(&users, name, uid)) {
        return NULL;
    }
    user = (struct passwd){
        .pw_name = users.fields[NAME],
        .pw_passwd = users.fields[PASSWORD],
        .pw_uid = atol(users.fields[ID]),
        .pw_gid = atol(users.fields[GROUP_ID]),
        .pw_gecos = users.fields[COMMENT],
        .pw_dir = users.fields[HOME],
        .pw_shell = users.fields[SHELL],
    };
    return &user;
}

static struct group *find_group(const char *name, gid_t gid) {
    static struct group group;
    if (!find(&groups, name, gid)) {
        return NULL;
    }
    group = (struct group){groups.fields[NAME], atol(groups.fields[ID])};
    return &group;
}

struct passwd *getpwnam(const char *name) {
    return find_user(name, 0);
}

struct passwd *getpwuid(uid_t uid) {
    return find_user(NULL, uid);
}

struct group *getgrnam(const char *name) {
    return find_group(name, 0);
}

struct group *getgrgid(gid_t gid) {
    return find_group(NULL, gid);
}

static bool lists(char *members, const char *user) {
    bool found = false;
    while (members && !found) {
        found = strcmp(strsep(&members, ","), user) == 0;
    }
    return found;
}

int initgroups(const char *user, gid_t gid) {
    gid_t list[NGROUPS_MAX];
    size_t count = 0;
    FILE *file = fopen(groups.path, "re");
    while (file && count < NGROUPS_MAX && getline(&groups.line, &groups.capacity, file) > 0) {
        if (split(&groups) && lists(groups.rest, user) && atol(groups.fields[ID]) != gid) {
            list[count++] = atol(groups.fields[ID]);
        }
    }
    if (file) {
        fclose(file);
    }
    return setgroups(count, list);
}
