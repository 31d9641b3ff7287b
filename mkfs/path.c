#include "path.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "dir.h"
#include "report.h"

#define SYMLINKS_MAX 16

struct lookup {
    struct image *image;
    const char *path; // as the user gave it
    unsigned symlinks;
};

static char *copy_of(const char *text, size_t length) {
    return memcpy(allocate(length + 1, 1), text, length);
}

char *path_join(const char *directory, const char *name) {
    size_t length = strlen(directory);
    size_t size = length + strlen(name) + 2;
    char *path = allocate(size, 1);
    bool has_slash = length > 0 && directory[length - 1] == '/';
    snprintf(path, size, "%s%s%s", directory, has_slash ? "" : "/", name);
    return path;
}

// Where the last name starts, and through `end` where it stops.
static size_t last_name_start(const char *path, size_t *end) {
    *end = strlen(path);
    while (*end > 0 && path[*end - 1] == '/') {
        --*end;
    }
    size_t start = *end;
    while (start > 0 && path[start - 1] != '/') {
        start--;
    }
    return start;
}

char *path_last_name(const char *path) {
    size_t end = 0;
    size_t start = last_name_start(path, &end);
    return copy_of(path + start, end - start);
}

char *path_parent(const char *path) {
    size_t end = 0;
    return copy_of(path, last_name_start(path, &end));
}

bool path_name_fits(const struct image *image, const char *path, const char *name) {
    size_t length = strlen(name);
    unsigned limit = image->super.name_length;
    if (length <= limit) {
        return true;
    }
    return report(path, "name has %zu bytes, the limit is %u (%s)", length, limit,
                  length <= DIR_NAME_MAX ? "`fsutil IMAGE upgrade` raises it to 60" : "shorten it");
}

static bool walk(struct lookup *lookup, const char *path, bool follow, struct inode *at);

// Moves `at` from a directory to what `name` stands for in it.
static bool descend(struct lookup *lookup, const char *name, bool follow, struct inode *at) {
    struct dir_entry entry;
    struct inode found = {0};
    if (at->number == 0) {
        return report(lookup->path, "no such file or directory in the image");
    }
    if (!S_ISDIR(at->disk.mode)) {
        return report(lookup->path, "leads through something that is not a directory");
    }
    if (!path_name_fits(lookup->image, lookup->path, name) ||
        !dir_find(lookup->image, at, name, &entry) ||
        (entry.inode != 0 && !inode_get(lookup->image, entry.inode, &found))) {
        return false;
    }
    if (!follow || !S_ISLNK(found.disk.mode)) {
        *at = found;
        return true;
    }
    if (++lookup->symlinks > SYMLINKS_MAX) {
        return report(lookup->path, "too many levels of symbolic links");
    }
    char target[BLOCK_SIZE];
    return inode_read_link(lookup->image, &found, target) && walk(lookup, target, true, at);
}

static bool walk(struct lookup *lookup, const char *path, bool follow, struct inode *at) {
    bool ok = path[0] != '/' || inode_get(lookup->image, MINIX_ROOT_INODE, at);
    for (path += strspn(path, "/"); ok && *path != '\0'; path += strspn(path, "/")) {
        char *name = copy_of(path, strcspn(path, "/"));
        path += strlen(name);
        ok = descend(lookup, name, follow || *path == '/', at);
        free(name);
    }
    return ok;
}

bool path_find(struct image *image, const char *path, bool follow, struct inode *inode) {
    struct lookup lookup = {.image = image, .path = path};
    if (!inode_get(image, MINIX_ROOT_INODE, inode)) {
        return false;
    }
    if (!S_ISDIR(inode->disk.mode)) {
        return inode_damaged(image, MINIX_ROOT_INODE, "is the root but not a directory");
    }
    return walk(&lookup, path, follow, inode);
}

bool path_get(struct image *image, const char *path, bool follow, struct inode *inode) {
    if (!path_find(image, path, follow, inode)) {
        return false;
    }
    return inode->number != 0 || report(path, "no such file or directory in the image");
}
