// Two steps that namei takes for each component of a path (Bach, section 4.4). Most of their code
// is for what the book lacks: long names, symbolic links and /dev/fd. A first reading can make do
// with the comment above each.
#pragma once

#include "abi/errno.h"
#include "fs/name/dev_fd.h"
#include "fs/name/long_name.h"
#include "fs/name/namei.h"
#include "fs/name/symlink.h"
#include "lib/string.h"

#define LINK_EXPANDED 1 // a result of follow_component

static inline const char *skip_slashes(const char *text) {
    while (*text == '/') {
        text++;
    }
    return text;
}

// Takes the next component off the remaining path, with the slashes that follow it. From
// "bin//ls" it takes "bin", and leaves "ls". Returns 0, -ENAMETOOLONG, or -ENOENT for an empty
// path. component->directory must be set, since its volume decides how long a name may be.
static inline int read_component(struct remaining_path *remaining,
                                 struct path_component *component) {
    if (*remaining->next == '\0') {
        return -ENOENT;
    }
    const char *name = skip_slashes(remaining->next);
    size_t length = 0;
    while (name[length] != '/' && name[length] != '\0') {
        length++;
    }
    component->slash_follows = name[length] == '/';
    component->descriptor = NO_DESCRIPTOR;
    remaining_path_advance(remaining, skip_slashes(name + length));

    // The path "/" has no component, so it is read as "/.".
    if (length == 0) {
        name = ".";
        length = 1;
    }
    struct volume *volume = component->directory->volume;
    if (length > volume->super.name_length) {
        int error = long_name_cut(volume, &length);
        if (error < 0) {
            return error;
        }
    }
    string_copy(component->name, name, length + 1);
    return 0;
}

// Deals with the type of the file that a component names. *ip is the reference that the search of
// the directory gave, or NULL if the name is not there. This locks and unlocks that inode, so the
// caller must have none locked. May sleep.
//
// Whatever the result, *ip is afterwards NULL or a reference that is the caller's. The result is:
//
//   0              *ip is the file, or NULL if there is none. If a slash follows the name, any such
//                  file is a directory.
//   LINK_EXPANDED  The name was a symbolic link's, and the link's target now begins the remaining
//                  path. *ip is NULL.
//   an error       Such as -ENOTDIR or -ELOOP.
static inline int follow_component(struct remaining_path *remaining,
                                   struct path_component *component, enum namei_mode mode,
                                   struct inode **ip) {
    // If the name is not there, it may still be one like /dev/fd/7, which needs no entry.
    if (*ip == NULL) {
        int error = dev_fd_look_up_missing(component, ip);
        if (error < 0 || *ip == NULL) {
            return error;
        }
    }
    int error = ilock(*ip);
    if (error < 0) {
        return error;
    }

    // NO_FOLLOW affects only the last component, since a slash comes after every other.
    bool follow = mode == FOLLOW || component->slash_follows;
    if (S_ISLNK((*ip)->disk.mode) && follow) {
        error = symlink_expand(remaining, *ip, component->slash_follows);
        iunlock_put(*ip);
        *ip = NULL;
        return error < 0 ? error : LINK_EXPANDED;
    }

    // A name such as /dev/stdin leads on to the file that its descriptor has open. Any other name
    // must be a directory's if a slash comes after it.
    bool is_directory = S_ISDIR((*ip)->disk.mode);
    bool names_descriptor = dev_fd_recognise(component, *ip);
    iunlock(*ip);
    if (names_descriptor && follow) {
        return dev_fd_follow(component, ip);
    }
    if (component->slash_follows && !is_directory) {
        return -ENOTDIR;
    }
    return 0;
}
