// Going along the path from an inode to a block of its file (Bach, section 4.2). block_path.h has
// an example.
#include "fs/inode/block_path.h"

#include "abi/errno.h"
#include "bio/bio.h"
#include "fs/inode/rollback.h"
#include "fs/inode/trace_inode.h"

uint32_t block_path_offset_at(const struct block_path *path, int level) {
    return path->offset % blocks_under(path->depth - level + 1);
}

uint32_t block_path_entries_left(const struct block_path *path) {
    uint32_t entries = path->depth == 0 ? MINIX_DIRECT_ZONES : MINIX_ZONES_PER_BLOCK;
    return entries - path->index[path->depth];
}

uint32_t *indirect_entries(const struct buf *bp) {
    return (uint32_t *)bp->data;
}

int check_disk_blocks(struct inode *ip, uint32_t first, uint32_t count) {
    if (!inode_is_current(ip)) {
        return -EIO;
    }
    const struct super *super = &ip->volume->super;
    if (first != 0 && (first < super->first_data_zone || (uint64_t)first + count > super->zones)) {
        return volume_damaged(ip->volume, "inode %u has block number %u, outside the data zones",
                              ip->number, first);
    }
    return 0;
}

int block_path_follow(struct inode *ip, struct block_path *path) {
    while (path->reached < path->depth) {
        struct path_level level;
        if (path_level_read(ip, path, path->reached, &level) < 0) {
            return -EIO;
        }
        uint32_t indirect = level.entries[path->index[path->reached]];
        path_level_release(&level);
        int error = check_disk_blocks(ip, indirect, 1);
        if (error < 0) {
            return error;
        }
        if (indirect == 0) {
            break;
        }
        path->reached++;
        path->indirect[path->reached] = indirect;
    }
    return 0;
}

uint32_t bmap_indirect_at(struct inode *ip, uint32_t file_block) {
    struct block_path path;
    block_path_plan(file_block, &path);
    if (path.depth == 0 || path.index[path.depth] != 0) {
        return 0;
    }
    if (block_path_follow(ip, &path) < 0 || path.reached < path.depth) {
        return 0;
    }
    IF_TRACING(trace_indirect(ip, path.indirect[path.depth]));
    return path.indirect[path.depth];
}

int path_level_read(struct inode *ip, const struct block_path *path, int level,
                    struct path_level *out) {
    if (level == 0) {
        *out = (struct path_level){.entries = ip->disk.zone, .bp = NULL};
        return 0;
    }
    IF_TRACING(trace_indirect(ip, path->indirect[level]));
    struct buf *bp = volume_bread(ip->volume, path->indirect[level]);
    if (bp == NULL) {
        return -EIO;
    }
    *out = (struct path_level){.entries = indirect_entries(bp), .bp = bp};
    return 0;
}

void path_level_release(const struct path_level *level) {
    if (level->bp != NULL) {
        brelse(level->bp);
    }
}

void path_level_write(struct inode *ip, const struct path_level *level) {
    if (level->bp != NULL) {
        journal_write(ip->volume->journal, level->bp);
    }
}
