// The algorithm namei, which turns a path name into an inode (Bach, section 4.4). namei.h has the
// contracts.
#include "fs/name/namei.h"

#include "abi/errno.h"
#include "fs/file/u_area.h"
#include "fs/name/component.h"
#include "fs/name/dir.h"
#include "lib/string.h"

// Makes `directory` the one in which to look next. Takes over the caller's reference to it.
static void move_to(struct path_component *component, struct inode *directory) {
    iput(component->directory);
    component->directory = directory;
}

// Looks for a name in a directory. If it is there, stores a reference to its inode in *found, and
// otherwise leaves *found alone.
//
// The inode is taken before the directory is unlocked, or another process could remove the name and
// free the file in between.
static int search_directory(struct inode *dir, const char *name, struct inode **found) {
    int error = ilock(dir);
    if (error < 0) {
        return error;
    }
    struct dir_slot slot;
    error = dir_check_searchable(dir);
    if (error == 0) {
        error = dir_find(dir, name, &slot);
    }
    if (error == 0 && slot.inode_number != 0) {
        // If this inode is a mount point, iget gives the root of what is mounted on it.
        error = iget(dir->volume, slot.inode_number, found);
    }
    iunlock(dir);
    return error;
}

// Figure 4.11, with the mount points of figure 5.26. The book's working inode is
// component->directory. What the book lacks, such as symbolic links, is in component.h.
//
// Only one inode is locked at a time. A process that kept a directory locked while it locked the
// child would deadlock with one that went from that child up through "..".
int namei(struct inode *start, const char *path, enum namei_mode mode,
          struct path_component *component, struct inode **out) {
    struct inode *root = this_u_area()->root;
    struct remaining_path remaining;
    remaining_path_init(&remaining, path);
    component->directory = idup(start);

    struct inode *ip; // what the component names
    int error;
    for (;;) {
        ip = NULL;

        // A path that begins with a slash starts at the root. This holds for a link's target too.
        if (*remaining.next == '/') {
            move_to(component, idup(root));
        }

        // Take the next component off the path.
        error = read_component(&remaining, component);
        bool is_last = *remaining.next == '\0';
        if (error < 0 || (is_last && mode == PARENT_ONLY)) {
            break;
        }

        if (strcmp(component->name, "..") == 0) {
            // The path may cross a mount point upwards. The parent of a mounted file system's root
            // is the parent of the directory that it is mounted on.
            struct volume *volume = component->directory->volume;
            if (component->directory == volume->root && component->directory != root &&
                volume->mounted_on != NULL) {
                move_to(component, idup(volume->mounted_on));
            }
            // A process cannot climb above its own root, so there ".." means ".".
            if (component->directory == root) {
                string_copy(component->name, ".", sizeof component->name);
            }
        }

        error = search_directory(component->directory, component->name, &ip);
        if (error < 0) {
            break;
        }

        // If the name is a symbolic link's, its target takes its place in the path.
        error = follow_component(&remaining, component, mode, &ip);
        if (error == LINK_EXPANDED) {
            continue;
        }
        if (error < 0 || is_last) {
            break;
        }

        // Only the last component may be missing.
        if (ip == NULL) {
            error = -ENOENT;
            break;
        }

        // The directory that was found becomes the working inode.
        move_to(component, ip);
    }

    if (error < 0) {
        iput(ip);
        iput(component->directory);
        return error;
    }
    *out = ip;
    return 0;
}

int namei_finish(struct path_component *last, const struct inode *found) {
    iput(last->directory);
    if (found != NULL) {
        return 0;
    }
    return last->descriptor != NO_DESCRIPTOR ? -EINVAL : -ENOENT;
}

int namei_inode(const char *path, enum namei_mode mode, struct inode **out) {
    struct path_component last;
    int error = namei(this_u_area()->directory, path, mode, &last, out);
    if (error < 0) {
        return error;
    }
    return namei_finish(&last, *out);
}

int namei_locked(const char *path, enum namei_mode mode, struct inode **out) {
    int error = namei_inode(path, mode, out);
    if (error < 0) {
        return error;
    }
    return ilock_or_put(*out);
}
