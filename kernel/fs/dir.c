#include "fs/dir.h"

#include "abi/errno.h"
#include "bio/bio.h"
#include "fs/bmap.h"
#include "lib/math.h"
#include "lib/string.h"

// A walk through a directory, which holds the buffer of the entry that it is at.
struct walk {
    struct inode *dir;
    uint32_t offset; // of the next entry
    uint32_t step;
    uint32_t end;
    struct buf *bp;
    int error;
};

static uint32_t entry_size(const struct inode *dir) {
    return (uint32_t)sizeof(struct minix_dirent) + dir->volume->name_length;
}

static struct walk start_walk(struct inode *dir, uint32_t offset) {
    uint32_t end = (uint32_t)round_down(dir->disk.size, entry_size(dir));
    return (struct walk){.dir = dir, .offset = offset, .step = entry_size(dir), .end = end};
}

static int read_block(struct inode *dir, uint32_t offset, struct buf **bp) {
    struct extent extent;
    int error = bmap(dir, offset / BLOCK_SIZE, &extent);
    if (error < 0) {
        return error;
    }
    if (extent.zone == 0 || offset / BLOCK_SIZE >= dir->volume->super->zones) {
        volume_damaged(dir->volume, "directory %u is larger than its blocks", dir->number);
        return -EUCLEAN;
    }
    *bp = bread(dir->volume->dev, extent.zone);
    if (*bp != NULL && !inode_is_current(dir)) {
        brelse(*bp);
        *bp = NULL;
    }
    return *bp != NULL ? 0 : -EIO;
}

static int end_walk(struct walk *walk) {
    if (walk->bp != NULL) {
        brelse(walk->bp);
        walk->bp = NULL;
    }
    return walk->error;
}

// NULL at the end, or on an error.
static inline struct minix_dirent *next_entry(struct walk *walk) {
    if (walk->offset >= walk->end) {
        return NULL;
    }
    if (walk->bp == NULL || walk->offset % BLOCK_SIZE == 0) {
        end_walk(walk);
        struct buf *bp = NULL;
        walk->error = read_block(walk->dir, walk->offset, &bp);
        walk->bp = bp;
        if (walk->error < 0) {
            return NULL;
        }
    }
    struct minix_dirent *entry = (void *)(walk->bp->data + walk->offset % BLOCK_SIZE);
    walk->offset += walk->step;
    return entry;
}

static bool has_name(const struct inode *dir, const struct minix_dirent *entry, const char *name) {
    for (unsigned i = 0; i < dir->volume->name_length; i++) {
        if (entry->name[i] != name[i] || name[i] == '\0') {
            return entry->name[i] == name[i];
        }
    }
    return true;
}

int dir_find(struct inode *dir, const char *name, struct entry *entry) {
    struct walk walk = start_walk(dir, 0);
    struct entry found = {.offset = walk.end};
    for (const struct minix_dirent *at; (at = next_entry(&walk)) != NULL;) {
        if (at->inode == 0) {
            found.offset = (uint32_t)min(found.offset, walk.offset - walk.step);
        } else if (has_name(dir, at, name)) {
            found = (struct entry){at->inode, walk.offset - walk.step};
            break;
        }
    }
    *entry = found;
    return end_walk(&walk);
}

int dir_check_empty(struct inode *dir) {
    struct walk walk = start_walk(dir, 0);
    for (const struct minix_dirent *at; (at = next_entry(&walk)) != NULL;) {
        if (at->inode != 0 && !has_name(dir, at, ".") && !has_name(dir, at, "..")) {
            walk.error = -ENOTEMPTY;
            break;
        }
    }
    return end_walk(&walk);
}

int dir_read(struct inode *dir, off_t *offset, struct dirent *out) {
    uint64_t start = round_up(min((uint64_t)*offset, dir->disk.size), entry_size(dir));
    struct walk walk = start_walk(dir, (uint32_t)start);
    const struct minix_dirent *at;
    do {
        at = next_entry(&walk);
    } while (at != NULL && at->inode == 0);
    if (at != NULL) {
        *out = (struct dirent){.d_ino = at->inode};
        string_copy(out->d_name, at->name, dir->volume->name_length + 1);
        *offset = walk.offset;
    }
    return end_walk(&walk) < 0 ? walk.error : at != NULL;
}

int dir_make_room(struct inode *dir, uint32_t offset) {
    if (offset + entry_size(dir) <= dir->disk.size) {
        return 0;
    }
    struct extent extent;
    int error = bmap(dir, offset / BLOCK_SIZE, &extent);
    if (error == 0 && extent.zone == 0) {
        extent.count = 1;
        error = bmap_fill(dir, ZONE_FOR_METADATA, &extent);
        if (error == 0) {
            struct buf *bp = getblk(dir->volume->dev, extent.zone);
            memset(bp->data, 0, BLOCK_SIZE);
            journal_write(dir->volume->journal, bp);
        }
    }
    if (error == 0) {
        dir->disk.size = offset + entry_size(dir);
        error = dir_set(dir, offset, "", 0);
    }
    return error;
}

static void fill(const struct inode *dir, uint8_t *place, const char *name, uint32_t number) {
    struct minix_dirent *entry = memset(place, 0, entry_size(dir));
    entry->inode = (uint16_t)number;
    memcpy(entry->name, name, strlen(name));
}

int dir_set(struct inode *dir, uint32_t offset, const char *name, uint32_t number) {
    struct buf *bp;
    int error = read_block(dir, offset, &bp);
    if (error < 0) {
        return error;
    }
    fill(dir, bp->data + offset % BLOCK_SIZE, name, number);
    journal_write(dir->volume->journal, bp);
    inode_modified(dir);
    return iupdate(dir);
}

uint32_t dir_format(const struct inode *parent, uint32_t number, uint8_t *block) {
    fill(parent, block, ".", number);
    fill(parent, block + entry_size(parent), "..", parent->number);
    return 2 * entry_size(parent);
}
