#include "disk.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report.h"
#include "system.h"

static bool measure(struct disk *disk) {
    struct stat status;
    if (fstat(disk->fd, &status) != 0) {
        return report_errno(disk->path);
    }
    bool may_be_one = S_ISREG(status.st_mode) || S_ISBLK(status.st_mode) || S_ISCHR(status.st_mode);
    off_t bytes = may_be_one ? lseek(disk->fd, 0, SEEK_END) : -1;
    if (bytes < 0) {
        return report(disk->path, "is neither an image file nor a disk");
    }
    disk->blocks = (uint64_t)bytes / BLOCK_SIZE;
    disk->file_device = status.st_dev;
    disk->file_inode = status.st_ino;
    return true;
}

bool disk_open(struct disk *disk, const char *path, bool writable) {
    *disk = (struct disk){.path = path, .writable = writable};
    // Without O_NONBLOCK, opening a named pipe would wait for its other end.
    disk->fd = open(path, (writable ? O_RDWR : O_RDONLY) | O_NONBLOCK);
    if (disk->fd < 0) {
        return errno == EBUSY ? report(path, "is mounted (umount it first)") : report_errno(path);
    }
    if (!measure(disk) || !system_lock(disk->fd, path, writable)) {
        disk_close(disk);
        return false;
    }
    return true;
}

void disk_close(struct disk *disk) {
    close(disk->fd);
    disk->fd = -1;
}

bool disk_is_file(const struct disk *disk, const struct stat *status) {
    return disk->file_device == status->st_dev && disk->file_inode == status->st_ino;
}

static bool fail(struct disk *disk, const char *verb, uint32_t block) {
    disk->failed = true;
    return report(disk->path, "cannot %s block %u: %s", verb, block, strerror(errno));
}

bool disk_read_run(struct disk *disk, uint32_t block, uint32_t count, void *data) {
    size_t size = (size_t)count * BLOCK_SIZE;
    errno = EIO; // for a short read
    if (disk->failed || pread(disk->fd, data, size, (off_t)block * BLOCK_SIZE) != (ssize_t)size) {
        memset(data, 0, size);
        return !disk->failed && fail(disk, "read", block);
    }
    return true;
}

bool disk_write_run(struct disk *disk, uint32_t block, uint32_t count, const void *data) {
    size_t size = (size_t)count * BLOCK_SIZE;
    if (disk->failed) {
        return false;
    }
    errno = ENOSPC; // for a short write
    if (pwrite(disk->fd, data, size, (off_t)block * BLOCK_SIZE) != (ssize_t)size) {
        return fail(disk, "write", block);
    }
    return true;
}

bool disk_read(struct disk *disk, uint32_t block, void *data) {
    if (block >= disk->blocks) {
        memset(data, 0, BLOCK_SIZE);
        return !disk->failed;
    }
    return disk_read_run(disk, block, 1, data);
}

bool disk_write(struct disk *disk, uint32_t block, const void *data) {
    return disk_write_run(disk, block, 1, data);
}

bool disk_flush(struct disk *disk) {
    if (!disk->failed && fsync(disk->fd) != 0) {
        disk->failed = true;
        report(disk->path, "cannot flush: %s", strerror(errno));
    }
    return !disk->failed;
}

static bool read_for_log(void *disk, uint32_t block, void *data) {
    return disk_read(disk, block, data);
}

static bool write_for_log(void *disk, uint32_t block, const void *data) {
    return disk_write(disk, block, data);
}

static bool flush_for_log(void *disk) {
    return disk_flush(disk);
}

void disk_attach_log(struct disk *disk, struct log *log) {
    log->disk = disk;
    log->read = read_for_log;
    log->write = write_for_log;
    log->flush = flush_for_log;
}
