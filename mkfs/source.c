#include "source.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "report.h"
#include "run.h"

#define HOST_BLOCK_SIZE 512 // the unit of st_blocks

struct source {
    const struct node *node;
    int fd;        // -1 for a link
    uint64_t size; // as far as it has been read
};

static bool has_holes(const struct node *node) {
    return S_ISREG(node->mode) && node->status.st_blocks * HOST_BLOCK_SIZE < node->status.st_size;
}

static bool source_open(struct source *source, const struct node *node) {
    *source = (struct source){.node = node, .fd = -1};
    if (S_ISLNK(node->mode)) {
        return node->target != NULL;
    }
    source->fd = open(node->path, O_RDONLY | O_NONBLOCK);
    return source->fd >= 0;
}

static bool source_close(const struct source *source, bool result) {
    if (source->fd >= 0) {
        close(source->fd);
    }
    return result;
}

// As pread, but short only at the end.
static ssize_t read_at(const struct source *source, uint8_t *data, size_t size, uint64_t offset) {
    if (source->fd < 0) {
        size_t length = offset == 0 ? strlen(source->node->target) : 0;
        memcpy(data, source->node->target, length);
        return (ssize_t)length;
    }
    size_t done = 0;
    for (ssize_t count = 1; done < size && count > 0; done += (size_t)count) {
        count = pread(source->fd, data + done, size - done, (off_t)(offset + done));
        if (count < 0) {
            return -1;
        }
    }
    return (ssize_t)done;
}

// The start of the first block from `offset` on that may hold data, or else the end of the file.
static uint64_t skip_hole(const struct source *source, uint64_t offset) {
    off_t found = has_holes(source->node) ? lseek(source->fd, (off_t)offset, SEEK_DATA) : 0;
    if (found < 0 && errno == ENXIO) {
        found = lseek(source->fd, 0, SEEK_END);
    }
    return found > (off_t)offset ? (uint64_t)found / BLOCK_SIZE * BLOCK_SIZE : offset;
}

static bool is_zero(const uint8_t *block) {
    static const uint8_t zeros[BLOCK_SIZE];
    return memcmp(block, zeros, BLOCK_SIZE) == 0;
}

// Narrows a run to its first blocks that are not zeros. If it has none, it ends up empty at its
// end.
static void drop_zeros(struct run *run) {
    uint32_t first = 0;
    while (first < run->count && is_zero(run->data + (size_t)first * BLOCK_SIZE)) {
        first++;
    }
    uint32_t end = first;
    while (end < run->count && !is_zero(run->data + (size_t)end * BLOCK_SIZE)) {
        end++;
    }
    run->index += first;
    run->count = end - first;
    memmove(run->data, run->data + (size_t)first * BLOCK_SIZE, (size_t)run->count * BLOCK_SIZE);
}

// As run_read, but passes over blocks of zeros if `sparse`. Sets errno if it fails.
static bool next_run(struct source *source, struct run *run, bool sparse) {
    do {
        uint64_t offset = skip_hole(source, (uint64_t)(run->index + run->count) * BLOCK_SIZE);
        ssize_t length = read_at(source, run->data, sizeof run->data, offset);
        if (length < 0) {
            return false;
        }
        if (length > 0 || offset > (uint64_t)(run->index + run->count) * BLOCK_SIZE) {
            source->size = offset + (uint64_t)length;
        }
        if (source->size > INODE_SIZE_MAX) {
            errno = EFBIG;
            return false;
        }
        run->index = (uint32_t)(offset / BLOCK_SIZE);
        run->count = (uint32_t)((length + BLOCK_SIZE - 1) / BLOCK_SIZE);
        if (length == 0) {
            break;
        }
        memset(run->data + length, 0, (size_t)run->count * BLOCK_SIZE - (size_t)length);
        if (sparse) {
            drop_zeros(run);
        }
    } while (run->count == 0);
    return true;
}

// Whether the blocks from `index` up to `end` are zeros.
static bool is_blank(struct source *source, uint32_t index, uint32_t end) {
    struct run run;
    run.index = index;
    run.count = 0;
    return index >= end || (next_run(source, &run, true) && (run.count == 0 || run.index >= end));
}

static bool compare(struct source *source, struct image *image, const struct inode *inode) {
    struct run ours;
    uint8_t theirs[sizeof ours.data];
    run_rewind(&ours);
    do {
        uint32_t hole = ours.index + ours.count;
        if (!run_read(image, inode, &ours) || !is_blank(source, hole, ours.index)) {
            return false;
        }
        uint64_t offset = (uint64_t)ours.index * BLOCK_SIZE;
        size_t length = (size_t)ours.count * BLOCK_SIZE;
        if (length > 0 && offset + length > inode->disk.size) {
            length = inode->disk.size - offset;
        }
        if (length > 0 && (read_at(source, theirs, length, offset) != (ssize_t)length ||
                           memcmp(ours.data, theirs, length) != 0)) {
            return false;
        }
    } while (ours.count > 0);
    return true;
}

bool source_equals(const struct node *node, struct image *image, const struct inode *inode) {
    struct source source;
    return inode->disk.size == node->status.st_size && source_open(&source, node) &&
           source_close(&source, compare(&source, image, inode));
}

bool source_count_zones(const struct node *node, struct zone_count *count) {
    struct source source;
    if (node->status.st_size > INODE_SIZE_MAX) {
        return report(node->path, "is larger than the limit of 2 GiB less a byte");
    }
    if (!source_open(&source, node)) {
        return S_ISREG(node->mode) && report_errno(node->path);
    }
    if (!has_holes(node)) {
        zone_count_add(count, 0, (uint32_t)((node->status.st_size + BLOCK_SIZE - 1) / BLOCK_SIZE));
        return source_close(&source, true);
    }
    struct run run;
    bool ok = true;
    run_rewind(&run);
    while ((ok = next_run(&source, &run, true)) && run.count > 0) {
        zone_count_add(count, run.index, run.count);
    }
    return source_close(&source, ok || report_errno(node->path));
}

bool source_copy(const struct node *node, struct image *image, struct inode *inode) {
    struct source source;
    struct run run;
    if (!source_open(&source, node)) {
        return report_errno(node->path);
    }
    bool ok = true;
    run_rewind(&run);
    do {
        ok = (next_run(&source, &run, has_holes(node)) || report_errno(node->path)) &&
             run_write(image, inode, &run);
    } while (ok && run.count > 0);
    inode->disk.size = (uint32_t)source.size;
    return source_close(&source, ok);
}
