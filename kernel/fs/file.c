#include "fs/file.h"

#include "abi/errno.h"
#include "abi/fcntl.h"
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

// The holder of the only reference needs no lock, as nobody else can make another.
void file_lock_offset(struct file *file) {
    if (__atomic_load_n(&file->references, __ATOMIC_ACQUIRE) > 1 && file->kind->size != NULL) {
        sleep_lock(&file->offset_lock, SLEEP_INODE);
    }
}

void file_unlock_offset(struct file *file) {
    if (sleep_held(&file->offset_lock)) {
        sleep_unlock(&file->offset_lock);
    }
}

long file_transfer(struct file *file, enum direction direction, struct span *span, off_t *offset) {
    if (offset == &file->offset) {
        file_lock_offset(file);
    }
    long result = (direction == READING ? file->kind->read : file->kind->write)(file, span, offset);
    file_unlock_offset(file);
    return result;
}

static off_t seek(struct file *file, off_t offset, int whence) {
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

off_t file_seek(struct file *file, off_t offset, int whence) {
    file_lock_offset(file);
    off_t result = file->kind->size != NULL ? seek(file, offset, whence) : -ESPIPE;
    file_unlock_offset(file);
    return result;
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
