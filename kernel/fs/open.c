#include "fs/open.h"

#include "abi/errno.h"
#include "abi/fcntl.h"
#include "fs/attributes.h"
#include "fs/descriptor.h"
#include "fs/pipe.h"
#include "fs/regular.h"
#include "fs/special.h"
#include "fs/tree.h"

#define PATH_FLAGS (O_PATH | O_DIRECTORY | O_NOFOLLOW) // the rest are ignored with O_PATH

// Gives a reference to the file. Returns 1 if it had to be made.
static int find_or_create(struct inode *start, const char *path, int flags, mode_t mode,
                          struct inode **out) {
    bool exclusive = (flags & O_CREAT) && (flags & O_EXCL);
    enum last_link last = exclusive || (flags & O_NOFOLLOW) ? NO_FOLLOW : FOLLOW;
    if (!(flags & O_CREAT)) {
        return namei_from(start, path, last, out);
    }
    int result;
    do {
        struct name name;
        result = namei_both(start, path, last, &name, out);
        if (result < 0) {
            return result;
        }
        if (*out == NULL) {
            struct blueprint blueprint = {.mode = S_IFREG | (mode & ALLPERMS)};
            result = name.slash ? -EISDIR : name_create(&name, &blueprint, out);
            result = result < 0 ? result : 1;
        } else if (exclusive) {
            iput(*out);
            result = -EEXIST;
        }
        iput(name.directory);
    } while (result == -EEXIST && !exclusive); // another process made it first
    return result;
}

static int check_access(const struct file *file, const struct inode *ip) {
    int wanted = (file_is_readable(file) ? R_OK : 0) |
                 (file_is_writable(file) || (file->flags & O_TRUNC) ? W_OK : 0);
    if ((file->flags & O_DIRECTORY) && !S_ISDIR(ip->disk.mode)) {
        return -ENOTDIR;
    }
    if (file->flags & O_PATH) {
        return 0;
    }
    if (S_ISLNK(ip->disk.mode)) {
        return -ELOOP;
    }
    if (S_ISDIR(ip->disk.mode) && ((wanted & W_OK) || (file->flags & O_CREAT))) {
        return -EISDIR;
    }
    return inode_permit(ip, wanted);
}

static bool names_descriptor(const struct file *file) {
    return !(file->flags & O_PATH) && S_ISCHR(file->type) && major(file->device) == CHAR_MAJOR_FD;
}

// The part of an open that may wait for long, and so comes when the inode is unlocked.
static int open_off_disk(struct file *file) {
    if (S_ISFIFO(file->type)) {
        return pipe_open_named(file);
    }
    if (names_descriptor(file)) {
        return 0;
    }
    return S_ISSOCK(file->type) ? -ENXIO : special_open(file);
}

// Whoever makes a file may open it, whatever its mode.
static int open_path(struct file *file, struct inode *start, const char *path, mode_t mode) {
    if ((file->flags & O_ACCMODE) == O_ACCMODE ||
        ((file->flags & O_CREAT) && (file->flags & O_DIRECTORY))) {
        return -EINVAL;
    }
    struct inode *ip;
    int created = find_or_create(start, path, file->flags, mode, &ip);
    if (created < 0) {
        return created;
    }
    file->inode = ip;
    file->flags &= created ? ~O_TRUNC : ~0;
    int error = ilock(ip);
    if (error < 0) {
        return error;
    }
    file->type = ip->disk.mode & S_IFMT;
    file->device = ip->disk.zone[0];
    bool only_finds = (file->flags & O_PATH) != 0;
    bool on_disk = S_ISREG(file->type) || S_ISDIR(file->type);
    error = created ? 0 : check_access(file, ip);
    if (error == 0 && on_disk && !only_finds) {
        error = regular_open(file, ip);
    }
    iunlock(ip);
    return error < 0 || on_disk || only_finds ? error : open_off_disk(file);
}

// Gives up the file for the one that its minor number names, which must allow as much.
static int open_descriptor(struct file **file) {
    struct file *other = descriptor_file((int)minor((*file)->device));
    if (other == NULL) {
        return -EBADF;
    }
    if ((file_is_readable(*file) && !file_is_readable(other)) ||
        (file_is_writable(*file) && !file_is_writable(other))) {
        return -EACCES;
    }
    file_put(*file);
    *file = file_hold(other);
    return 0;
}

// The table entries come first, so that running out of them creates and truncates nothing.
int open_file(struct inode *start, const char *path, int flags, mode_t mode) {
    int fd = descriptor_first_free(0);
    if (fd < 0) {
        return fd;
    }
    struct file *file = file_new(flags & O_PATH ? flags & PATH_FLAGS : flags);
    if (file == NULL) {
        return -ENFILE;
    }
    int error = open_path(file, start, path, mode);
    if (error == 0 && names_descriptor(file)) {
        error = open_descriptor(&file);
    }
    if (error < 0) {
        file_put(file);
        return error;
    }
    descriptor_set(fd, file, (flags & O_CLOEXEC) != 0);
    return fd;
}
