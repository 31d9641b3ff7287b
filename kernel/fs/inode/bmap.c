// bmap: finding the disk block that holds a block of a file (Bach, section 4.2). block_path.h shows
// how an inode names its blocks.
#include "fs/inode/bmap.h"

#include "abi/errno.h"
#include "bio/bio.h"
#include "fs/inode/block_path.h"
#include "fs/inode/bmap_extent.h"
#include "fs/inode/trace_inode.h"
#include "lib/inline.h"

// The first step of figure 4.8: the level of indirection, and which entry to follow at each level.
NOINLINE void block_path_plan(uint32_t file_block, struct block_path *path) {
    *path = (struct block_path){0};
    if (file_block < MINIX_DIRECT_ZONES) {
        path->index[0] = file_block;
        return;
    }

    // Skip the direct blocks, and then all the blocks of each depth that is too shallow.
    path->offset = file_block - MINIX_DIRECT_ZONES;
    path->depth = 1;
    while (path->offset >= blocks_under(path->depth)) {
        path->offset -= blocks_under(path->depth);
        path->depth++;
    }

    // The inode has one entry for each depth. Below it, the indexes are the digits of the offset in
    // base 256.
    path->index[0] = MINIX_DIRECT_ZONES + (uint32_t)path->depth - 1;
    for (int level = 1; level <= path->depth; level++) {
        path->index[level] = block_path_offset_at(path, level) / blocks_under(path->depth - level);
    }
}

// Finds where a block of a file is on the disk (Bach, figure 4.8).
int bmap(struct inode *ip, uint32_t file_block, struct extent *extent) {
    // A speed-up: the last answer often covers this block too.
    if (extent_recall(ip, file_block, extent)) {
        return 0;
    }

    struct block_path path;
    block_path_plan(file_block, &path);

    // Start with the block numbers in the inode, and go down through the indirect blocks. Each is
    // released before the next is read, since a process may hold only one buffer at a time.
    const uint32_t *entries = ip->disk.zone;
    struct buf *bp = NULL;
    for (int level = 0; level < path.depth; level++) {
        uint32_t indirect = entries[path.index[level]];
        if (bp != NULL) {
            brelse(bp);
        }
        int error = check_disk_blocks(ip, indirect, 1);
        if (error < 0) {
            return error;
        }
        if (indirect == 0) {
            // There is no indirect block, so all the blocks that it would name are a hole.
            *extent = (struct extent){
                .file_block = file_block, .disk_block = 0, .count = block_path_entries_left(&path)};
            extent_remember(ip, extent);
            return 0;
        }
        IF_TRACING(trace_indirect(ip, indirect));
        bp = volume_bread(ip->volume, indirect);
        if (bp == NULL) {
            return -EIO;
        }
        entries = indirect_entries(bp);
    }

    // No indirection is left: this entry names the block itself, and the entries after it show how
    // long the extent is.
    const uint32_t *entry = &entries[path.index[path.depth]];
    extent->file_block = file_block;
    extent->disk_block = *entry;
    extent->count = extent_length(entry, block_path_entries_left(&path));
    if (bp != NULL) {
        brelse(bp);
    }
    int error = check_disk_blocks(ip, extent->disk_block, extent->count);
    if (error < 0) {
        return error;
    }
    extent_remember(ip, extent);
    return 0;
}
