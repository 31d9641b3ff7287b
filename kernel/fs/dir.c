#include "fs/dir.h"

#include "abi/errno.h"
#include "bio/bio.h"
#include "fs/bmap.h"
#include "lib/math.h"
#include "lib/string.h"

// Building an index costs about as much as a few searches, so a directory gets one after those.
#define INDEX_AFTER_SEARCHES 3
#define INDEX_FROM_BYTES     (4 * BLOCK_SIZE)

// A walk through a directory, which holds the buffer of the entry that it is at.
struct walk {
    struct inode *dir;
    uint32_t offset; // of the next entry
    uint32_t step;
    uint32_t end;
    struct buf *bp;
    int error;
};

static const struct super *format_of(const struct inode *dir) {
    return &dir->volume->super;
}

static struct walk start_walk(struct inode *dir, uint32_t offset) {
    uint32_t end = (uint32_t)round_down(dir->disk.size, entry_size(format_of(dir)));
    return (struct walk){
        .dir = dir, .offset = offset, .step = entry_size(format_of(dir)), .end = end};
}

static int read_block(struct inode *dir, uint32_t offset, struct buf **bp) {
    struct extent extent;
    int error = bmap(dir, offset / BLOCK_SIZE, &extent);
    if (error < 0) {
        return error;
    }
    if (extent.zone == 0 || offset / BLOCK_SIZE >= dir->volume->super.zones) {
        volume_damaged(dir->volume, "directory %u is larger than its blocks", dir->number);
        return -EUCLEAN;
    }
    *bp = volume_bread(dir->volume, extent.zone);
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
static inline const uint8_t *next_entry(struct walk *walk) {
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
    const uint8_t *entry = walk->bp->data + walk->offset % BLOCK_SIZE;
    walk->offset += walk->step;
    return entry;
}

static bool has_name(const struct inode *dir, const uint8_t *entry, const char *name) {
    const char *text = entry_name(format_of(dir), entry);
    for (unsigned i = 0; i < format_of(dir)->name_length; i++) {
        if (text[i] != name[i] || name[i] == '\0') {
            return text[i] == name[i];
        }
    }
    return true;
}

static int search(struct inode *dir, const char *name, struct entry *entry) {
    struct walk walk = start_walk(dir, 0);
    struct entry found = {.offset = walk.end};
    for (const uint8_t *at; (at = next_entry(&walk)) != NULL;) {
        if (entry_number(format_of(dir), at) == 0) {
            found.offset = (uint32_t)min(found.offset, walk.offset - walk.step);
        } else if (has_name(dir, at, name)) {
            found = (struct entry){entry_number(format_of(dir), at), walk.offset - walk.step};
            break;
        }
    }
    *entry = found;
    dir->index.searched += walk.offset;
    return end_walk(&walk);
}

static uint32_t hash_of(const struct inode *dir, const uint8_t *entry) {
    const struct super *format = format_of(dir);
    return entry_number(format, entry) == 0
               ? HASH_OF_FREE_SLOT
               : dir_index_hash(entry_name(format, entry), format->name_length);
}

// A block that cannot be read leaves no index, and the names before it can still be searched for.
static void build_index(struct inode *dir) {
    struct walk walk = start_walk(dir, 0);
    if (dir_index_start(&dir->index, walk.end / walk.step)) {
        uint32_t slot = 0;
        for (const uint8_t *at; (at = next_entry(&walk)) != NULL;) {
            dir_index_set(&dir->index, slot++, hash_of(dir, at));
        }
    }
    if (end_walk(&walk) < 0) {
        dir->index = (struct dir_index){0};
    }
}

// Returns 1 if there is no index to ask.
static int ask_index(struct inode *dir, const char *name, struct entry *entry) {
    uint32_t hash = dir_index_hash(name, format_of(dir)->name_length);
    struct walk walk = start_walk(dir, 0);
    int32_t slot = INDEX_END;
    while ((slot = dir_index_next(&dir->index, hash, slot)) >= 0) {
        walk.offset = (uint32_t)slot * walk.step;
        const uint8_t *at = next_entry(&walk);
        bool is_it = at != NULL && has_name(dir, at, name);
        if (is_it) {
            *entry = (struct entry){entry_number(format_of(dir), at), walk.offset - walk.step};
        }
        if (end_walk(&walk) < 0 || is_it) {
            return walk.error;
        }
    }
    if (slot == INDEX_END) {
        slot = dir_index_next(&dir->index, HASH_OF_FREE_SLOT, INDEX_END);
    }
    *entry = (struct entry){.offset = slot >= 0 ? (uint32_t)slot * walk.step : walk.end};
    return slot == INDEX_LOST;
}

int dir_find(struct inode *dir, const char *name, struct entry *entry) {
    if (dir->disk.size < INDEX_FROM_BYTES) {
        return search(dir, name, entry);
    }
    if (dir->index.searched / INDEX_AFTER_SEARCHES >= dir->disk.size) {
        build_index(dir);
    }
    int result = ask_index(dir, name, entry);
    return result <= 0 ? result : search(dir, name, entry);
}

int dir_check_empty(struct inode *dir) {
    struct walk walk = start_walk(dir, 0);
    for (const uint8_t *at; (at = next_entry(&walk)) != NULL;) {
        if (entry_number(format_of(dir), at) != 0 && !has_name(dir, at, ".") &&
            !has_name(dir, at, "..")) {
            walk.error = -ENOTEMPTY;
            break;
        }
    }
    return end_walk(&walk);
}

int dir_read(struct inode *dir, off_t *offset, struct dirent *out) {
    uint64_t start = round_up(min((uint64_t)*offset, dir->disk.size), entry_size(format_of(dir)));
    struct walk walk = start_walk(dir, (uint32_t)start);
    const uint8_t *at;
    do {
        at = next_entry(&walk);
    } while (at != NULL && entry_number(format_of(dir), at) == 0);
    if (at != NULL) {
        *out = (struct dirent){.d_ino = entry_number(format_of(dir), at)};
        string_copy(out->d_name, entry_name(format_of(dir), at), format_of(dir)->name_length + 1);
        *offset = walk.offset;
    }
    return end_walk(&walk) < 0 ? walk.error : at != NULL;
}

int dir_make_room(struct inode *dir, uint32_t offset) {
    if (offset + entry_size(format_of(dir)) <= dir->disk.size) {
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
        dir->disk.size = offset + entry_size(format_of(dir));
        error = dir_set(dir, offset, "", 0);
    }
    return error;
}

int dir_set(struct inode *dir, uint32_t offset, const char *name, uint32_t number) {
    struct buf *bp;
    int error = read_block(dir, offset, &bp);
    if (error < 0) {
        return error;
    }
    uint8_t *entry = bp->data + offset % BLOCK_SIZE;
    entry_fill(format_of(dir), entry, name, number);
    dir_index_set(&dir->index, offset / entry_size(format_of(dir)), hash_of(dir, entry));
    journal_write(dir->volume->journal, bp);
    inode_modified(dir);
    return iupdate(dir);
}

uint32_t dir_format(const struct inode *parent, uint32_t number, uint8_t *block) {
    entry_fill(format_of(parent), block, ".", number);
    entry_fill(format_of(parent), block + entry_size(format_of(parent)), "..", parent->number);
    return 2 * entry_size(format_of(parent));
}
