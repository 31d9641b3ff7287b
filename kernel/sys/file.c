// System calls on descriptors.
#include "abi/errno.h"
#include "abi/fcntl.h"
#include "fs/attributes.h"
#include "fs/context.h"
#include "fs/descriptor.h"
#include "fs/open.h"
#include "fs/pipe.h"
#include "fs/regular.h"
#include "fs/special.h"
#include "lib/math.h"
#include "mm/copy.h"
#include "proc/proc.h"
#include "sys/syscall.h"
#include "sys/transfer.h"

#define SETTABLE_FLAGS (O_APPEND | O_NONBLOCK)
#define STATUS_FLAGS   (O_ACCMODE | SETTABLE_FLAGS | O_SYNC)

long sys_open(const uint64_t *arg) {
    char path[PATH_MAX];
    int error = copy_in_string(path, arg[0], sizeof path);
    return error < 0 ? error : open_file(path, (int)arg[1], (mode_t)arg[2]);
}

long sys_close(const uint64_t *arg) {
    return descriptor_close((int)arg[0]);
}

// The file of a read or write, whose size is its third argument.
static int find_for_transfer(const uint64_t *arg, struct file **file) {
    *file = descriptor_file((int)arg[0]);
    return *file == NULL ? -EBADF : (ssize_t)arg[2] < 0 ? -EINVAL : 0;
}

long sys_read(const uint64_t *arg) {
    struct file *file;
    int error = find_for_transfer(arg, &file);
    return error < 0 ? error : transfer(file, READING, arg[1], arg[2], &file->offset);
}

long sys_write(const uint64_t *arg) {
    struct file *file;
    int error = find_for_transfer(arg, &file);
    return error < 0 ? error : transfer(file, WRITING, arg[1], arg[2], &file->offset);
}

static int find_for_transfer_at(const uint64_t *arg, struct file **file) {
    int error = (off_t)arg[3] < 0 ? -EINVAL : find_for_transfer(arg, file);
    return error == 0 && (*file)->kind->size == NULL ? -ESPIPE : error;
}

long sys_pread(const uint64_t *arg) {
    struct file *file;
    off_t offset = (off_t)arg[3];
    int error = find_for_transfer_at(arg, &file);
    return error < 0 ? error : transfer(file, READING, arg[1], arg[2], &offset);
}

long sys_pwrite(const uint64_t *arg) {
    struct file *file;
    off_t offset = (off_t)arg[3];
    int error = find_for_transfer_at(arg, &file);
    return error < 0 ? error : transfer(file, WRITING, arg[1], arg[2], &offset);
}

long sys_lseek(const uint64_t *arg) {
    struct file *file = descriptor_file((int)arg[0]);
    return file == NULL ? -EBADF : file_seek(file, (off_t)arg[1], (int)arg[2]);
}

long sys_dup2(const uint64_t *arg) {
    struct file *file = descriptor_file((int)arg[0]);
    int fd = (int)arg[1];
    if (file == NULL || fd < 0 || fd >= OPEN_MAX) {
        return -EBADF;
    }
    if (fd != (int)arg[0]) {
        descriptor_close(fd);
        descriptor_set(fd, file_hold(file), false);
    }
    return fd;
}

static int duplicate(struct file *file, int least) {
    int fd = least < 0 || least >= OPEN_MAX ? -EINVAL : descriptor_first_free(least);
    if (fd >= 0) {
        descriptor_set(fd, file_hold(file), false);
    }
    return fd;
}

long sys_fcntl(const uint64_t *arg) {
    int fd = (int)arg[0];
    int value = (int)arg[2];
    struct file *file = descriptor_file(fd);
    if (file == NULL) {
        return -EBADF;
    }
    switch ((int)arg[1]) {
    case F_DUPFD:
        return duplicate(file, value);
    case F_GETFD:
        return this_context()->close_on_exec[fd] ? FD_CLOEXEC : 0;
    case F_SETFD:
        this_context()->close_on_exec[fd] = (value & FD_CLOEXEC) != 0;
        return 0;
    case F_GETFL:
        return file->flags & STATUS_FLAGS;
    case F_SETFL:
        file->flags = (file->flags & ~SETTABLE_FLAGS) | (value & SETTABLE_FLAGS);
        return 0;
    default:
        return -EINVAL;
    }
}

long sys_ioctl(const uint64_t *arg) {
    struct file *file = descriptor_file((int)arg[0]);
    int request = (int)arg[1];
    long error = file == NULL ? -EBADF : special_control(file, TTY_GET_GROUP, 0);
    if (error >= 0 && request == TTY_SET_GROUP) {
        error = proc_may_foreground((long)arg[2]);
    }
    return error < 0 ? error : special_control(file, request, (long)arg[2]);
}

long sys_pipe(const uint64_t *arg) {
    int fds[2] = {descriptor_first_free(0)};
    fds[1] = fds[0] < 0 ? fds[0] : descriptor_first_free(fds[0] + 1);
    if (fds[1] < 0) {
        return fds[1];
    }
    struct file *reader = file_new(O_RDONLY);
    struct file *writer = file_new(O_WRONLY);
    descriptor_set(fds[0], reader, false);
    descriptor_set(fds[1], writer, false);
    int error = reader == NULL || writer == NULL ? -ENFILE : pipe_open(reader, writer);
    if (error == 0) {
        error = copy_out(arg[0], fds, sizeof fds);
    }
    if (error < 0) {
        descriptor_close(fds[0]);
        descriptor_close(fds[1]);
    }
    return error;
}

static long list_directory(const uint64_t *arg, size_t size) {
    struct file *file = descriptor_file((int)arg[0]);
    if (file == NULL || arg[2] == 0 || !S_ISDIR(file->type)) {
        return file == NULL ? -EBADF : arg[2] == 0 ? -EINVAL : -ENOTDIR;
    }
    struct span span;
    long result = span_pin(&span, arg[1], min(arg[2], SPAN_MAX) * size, READING);
    if (result == 0) {
        result = span_left(&span) < size ? -EFAULT : regular_list(file, &span, size);
        span_unpin();
    }
    return result;
}

long sys_getdents(const uint64_t *arg) {
    return list_directory(arg, sizeof(struct dirent));
}

long sys_getdents30(const uint64_t *arg) {
    return list_directory(arg, DIRENT30_SIZE);
}

long sys_fstat(const uint64_t *arg) {
    struct file *file = descriptor_file((int)arg[0]);
    struct stat status;
    int error = file == NULL ? -EBADF : file_stat(file, &status);
    return error < 0 ? error : copy_out(arg[1], &status, sizeof status);
}

long sys_fsync(const uint64_t *arg) {
    struct file *file = descriptor_file((int)arg[0]);
    return file == NULL ? -EBADF : file_sync(file);
}

static int lock_inode_of(uint64_t fd, struct file **file) {
    *file = descriptor_file((int)fd);
    return *file == NULL ? -EBADF : (*file)->inode == NULL ? -EINVAL : ilock((*file)->inode);
}

static int unlock_with(const struct file *file, int result) {
    iunlock(file->inode);
    return result;
}

long sys_ftruncate(const uint64_t *arg) {
    struct file *file;
    int error = lock_inode_of(arg[0], &file);
    if (error < 0) {
        return error;
    }
    error = file_is_writable(file) ? regular_truncate(file->inode, (off_t)arg[1]) : -EINVAL;
    return signal_if_too_large(unlock_with(file, error));
}

long sys_fchmod(const uint64_t *arg) {
    struct file *file;
    int error = lock_inode_of(arg[0], &file);
    return error < 0 ? error : unlock_with(file, inode_chmod(file->inode, (mode_t)arg[1]));
}

long sys_fchown(const uint64_t *arg) {
    struct file *file;
    int error = lock_inode_of(arg[0], &file);
    return error < 0 ? error
                     : unlock_with(file, inode_chown(file->inode, (uid_t)arg[1], (gid_t)arg[2]));
}
