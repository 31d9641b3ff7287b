#include "fs/special.h"

#include "abi/errno.h"
#include "abi/fcntl.h"
#include "bio/bio.h"
#include "core/options.h"
#include "dev/switch.h"
#include "lib/math.h"

static struct use {
    struct sleeplock lock;
    int opens;
    int writers;
    bool mounted;
} uses[DISK_MAX];

static struct use *lock_use(const struct disk *disk) {
    struct use *use = &uses[minor(disk->dev) - 1];
    sleep_lock(&use->lock, SLEEP_LOCK);
    return use;
}

struct disk *special_disk(mode_t type, dev_t device) {
    bool is_disk = major(device) == (S_ISBLK(type) ? BLOCK_MAJOR_DISK : CHAR_MAJOR_RAW_DISK);
    return is_disk ? disk_find((int)minor(device)) : NULL;
}

static struct disk *disk_of(const struct file *file) {
    return special_disk(file->type, file->device);
}

int special_claim(struct disk *disk) {
    struct use *use = lock_use(disk);
    bool busy = use->mounted || use->writers > 0;
    use->mounted |= !busy;
    sleep_unlock(&use->lock);
    return busy ? -EBUSY : 0;
}

void special_release(struct disk *disk) {
    struct use *use = lock_use(disk);
    use->mounted = false;
    sleep_unlock(&use->lock);
}

static int write_out(struct disk *disk) {
    bsync(disk->dev);
    if (!disk_flush(disk)) {
        disk->write_failed = true;
    }
    return disk->write_failed ? -EIO : 0;
}

int special_sync(struct disk *disk) {
    struct use *use = lock_use(disk);
    int error = use->writers > 0 ? write_out(disk) : 0;
    sleep_unlock(&use->lock);
    return error;
}

static int open_disk(const struct file *file, struct disk *disk) {
    struct use *use = lock_use(disk);
    int error = 0;
    if (file_is_writable(file) && (use->mounted || disk->read_only)) {
        error = use->mounted ? -EBUSY : -EROFS;
    } else {
        use->opens++;
        if (file_is_writable(file) && use->writers++ == 0) {
            disk->write_failed = false;
        }
    }
    sleep_unlock(&use->lock);
    return error;
}

// As in the book, the last close drops the disk's buffers: raw writes may outdate them.
static int disk_close(struct file *file) {
    struct disk *disk = disk_of(file);
    struct use *use = lock_use(disk);
    int error = file_is_writable(file) && --use->writers == 0 ? write_out(disk) : 0;
    if (--use->opens == 0 && !use->mounted) {
        bforget(disk->dev);
    }
    sleep_unlock(&use->lock);
    return error;
}

static int disk_sync(struct file *file) {
    return special_sync(disk_of(file));
}

static off_t disk_size(struct file *file) {
    uint64_t size = disk_of(file)->sectors * SECTOR_SIZE;
    if (S_ISBLK(file->type)) {
        size = min(round_down(size, BLOCK_SIZE), (uint64_t)UINT32_MAX * BLOCK_SIZE);
    }
    return (off_t)size;
}

// Exactly the book's read-ahead: one block, for a reader that is in sequence.
static struct buf *read_device_block(struct file *file, uint32_t block) {
    bool sequential = block == file->reader.expected && options.readahead;
    file->reader.expected = block + 1;
    if (sequential && block + 1 < disk_blocks(disk_of(file))) {
        return breada_guarded((int)file->device, block, block + 1);
    }
    return bread((int)file->device, block);
}

static long block_transfer(struct file *file, struct span *span, off_t *offset, bool writing) {
    off_t start = *offset;
    off_t end = disk_size(file);
    off_t at = start;
    while (at < end && span_left(span) > 0) {
        uint32_t block = (uint32_t)(at / BLOCK_SIZE);
        size_t size = min(span_left(span), (size_t)(BLOCK_SIZE - at % BLOCK_SIZE));
        struct buf *bp = writing && size == BLOCK_SIZE ? getblk((int)file->device, block)
                                                       : read_device_block(file, block);
        if (bp == NULL) {
            break;
        }
        if (writing) {
            span_get(span, bp->data + at % BLOCK_SIZE, size);
            journal_write_data(bp);
        } else {
            span_put(span, bp->data + at % BLOCK_SIZE, size);
            brelse(bp);
        }
        at += (off_t)size;
    }
    *offset = at;
    if (at > start) {
        return at - start;
    }
    return at < end ? -EIO : writing ? -ENOSPC : 0;
}

static long block_read(struct file *file, struct span *span, off_t *offset) {
    return block_transfer(file, span, offset, false);
}

static long block_write(struct file *file, struct span *span, off_t *offset) {
    return block_transfer(file, span, offset, true);
}

// Offsets mean something to raw disks only.
static long advance(const struct file *file, off_t *offset, long result) {
    *offset += result > 0 && disk_of(file) != NULL ? result : 0;
    return result;
}

static long char_read(struct file *file, struct span *span, off_t *offset) {
    const struct char_driver *driver = char_driver_for(file->device);
    return advance(file, offset,
                   driver->read((int)minor(file->device), span, *offset, file->flags));
}

static long char_write(struct file *file, struct span *span, off_t *offset) {
    const struct char_driver *driver = char_driver_for(file->device);
    return advance(file, offset,
                   driver->write((int)minor(file->device), span, *offset, file->flags));
}

static off_t no_size(struct file *file) {
    return 0;
}

static const struct file_kind block_kind = {block_read, block_write, disk_size, disk_sync,
                                            disk_close};
static const struct file_kind raw_kind = {char_read, char_write, disk_size, disk_sync, disk_close};
static const struct file_kind terminal_kind = {.read = char_read, .write = char_write};
static const struct file_kind char_kind = {.read = char_read, .write = char_write, .size = no_size};

int special_open(struct file *file) {
    struct disk *disk = disk_of(file);
    if (disk != NULL) {
        int error = open_disk(file, disk);
        if (error == 0) {
            file->kind = S_ISBLK(file->type) ? &block_kind : &raw_kind;
        }
        return error;
    }
    const struct char_driver *driver = S_ISCHR(file->type) ? char_driver_for(file->device) : NULL;
    if (driver == NULL) {
        return -ENXIO;
    }
    file->kind = driver->control != NULL ? &terminal_kind : &char_kind;
    return 0;
}

long special_control(struct file *file, int request, long value) {
    if (file->kind != &terminal_kind) {
        return -ENOTTY;
    }
    return char_driver_for(file->device)->control(request, value);
}
