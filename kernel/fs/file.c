#include "fs/file.h"

#include "abi/errno.h"
#include "abi/fcntl.h"
#include "core/sched.h"
#include "fs/attributes.h"

static struct {
    struct spinlock lock;
    size_t free_count;
    struct file *free[FILES_MAX];
    struct file files[FILES_MAX];
} table;

void file_init(void) {
    table.lock.name = "file table";
    for (; table.free_count < FILES_MAX; table.free_count++) {
        table.free[table.free_count] = &table.files[table.free_count];
    }
}

struct file *file_new(int flags) {
    spin_lock(&table.lock);
    struct file *file = table.free_count > 0 ? table.free[--table.free_count] : NULL;
    spin_unlock(&table.lock);
    if (file != NULL) {
        *file = (struct file){.references = 1, .flags = flags};
    }
    return file;
}

struct file *file_hold(struct file *file) {
    spin_lock(&table.lock);
    file->references++;
    spin_unlock(&table.lock);
    return file;
}

int file_put(struct file *file) {
    spin_lock(&table.lock);
    bool last = --file->references == 0;
    spin_unlock(&table.lock);
    if (!last) {
        return 0;
    }
    int error = file->kind != NULL && file->kind->close != NULL ? file->kind->close(file) : 0;
    iput(file->inode);
    spin_lock(&table.lock);
    table.free[table.free_count++] = file;
    spin_unlock(&table.lock);
    return error;
}

uint64_t file_open_count(void) {
    return FILES_MAX - __atomic_load_n(&table.free_count, __ATOMIC_RELAXED);
}

bool file_is_readable(const struct file *file) {
    return (file->flags & O_ACCMODE) != O_WRONLY;
}

bool file_is_writable(const struct file *file) {
    return (file->flags & O_ACCMODE) != O_RDONLY;
}

// A span at a time. Between spans nothing is held, so the process can give way to others; and a
// signal ends the call there, unless the file is a regular one.
static long transfer(struct file *file, uintptr_t address, size_t size, off_t *offset,
                     enum access access) {
    size_t done = 0;
    while (done < size) {
        struct span span;
        long result = span_pin(&span, address + done, size - done, access);
        size_t wanted = span_left(&span);
        if (result == 0) {
            result = (access == ACCESS_WRITE ? file->kind->read : file->kind->write)(file, &span,
                                                                                     offset);
            span_unpin();
        }
        if (result < 0) {
            return done > 0 ? (long)done : result;
        }
        done += (size_t)result;
        if ((size_t)result < wanted || (!S_ISREG(file->type) && signal_waiting(this_proc()))) {
            break;
        }
        if (done < size && this_hart()->reconsider) {
            sched_reconsider();
        }
    }
    return (long)done;
}

long file_read(struct file *file, uintptr_t address, size_t size, off_t *offset) {
    if (!file_is_readable(file)) {
        return -EBADF;
    }
    return S_ISDIR(file->type) ? -EISDIR : transfer(file, address, size, offset, ACCESS_WRITE);
}

long file_write(struct file *file, uintptr_t address, size_t size, off_t *offset) {
    if (!file_is_writable(file)) {
        return -EBADF;
    }
    long result = transfer(file, address, size, offset, ACCESS_READ);
    if (result > 0 && (file->flags & O_SYNC) && file->kind->sync != NULL) {
        int error = file->kind->sync(file);
        return error < 0 ? error : result;
    }
    return result;
}

off_t file_seek(struct file *file, off_t offset, int whence) {
    if (file->kind->size == NULL) {
        return -ESPIPE;
    }
    off_t base = -EINVAL;
    if (whence == SEEK_SET) {
        base = 0;
    } else if (whence == SEEK_CUR) {
        base = file->offset;
    } else if (whence == SEEK_END) {
        base = file->kind->size(file);
    }
    if (base < 0) {
        return base;
    }
    if (offset < -base || offset > INT64_MAX - base) {
        return -EINVAL;
    }
    file->offset = base + offset;
    return base + offset;
}

int file_sync(struct file *file) {
    return file->kind->sync != NULL ? file->kind->sync(file) : -EINVAL;
}

int file_stat(struct file *file, struct stat *out) {
    if (file->inode == NULL) {
        *out = (struct stat){.st_mode = file->type | S_IRUSR | S_IWUSR,
                             .st_nlink = 1,
                             .st_rdev = file->device,
                             .st_blksize = PIPE_BUF};
        return 0;
    }
    int error = ilock(file->inode);
    if (error == 0) {
        inode_stat(file->inode, out);
        iunlock(file->inode);
    }
    return error;
}
