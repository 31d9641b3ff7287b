// The path from an inode to one block of its file (Bach, figure 4.6). For the bmap*.c files.
//
// A Minix inode has 10 block numbers, and an indirect block has 256. Minix calls a block a
// "zone", so the inode's are in ip->disk.zone:
//
//     entry in the inode   depth                 blocks of the file
//     0 to 6               0, direct             0 to 6
//     7                    1, single indirect    7 to 262
//     8                    2, double indirect    263 to 65,798
//     9                    3, triple indirect    65,799 and on
//
// Level 0 of a path is the inode, and each further level is an indirect block. For example, block
// 1000 has depth 2. It is 737 blocks past block 263, and 737 = 2 * 256 + 225. So its path follows
// entry 8 at level 0, entry 2 at level 1, and entry 225 at level 2.
#pragma once

#include "fs/inode/bmap.h"

#define BLOCK_PATH_LEVELS (1 + MINIX_INDIRECT_LEVELS)
#define BLOCK_PATH_BITS   8 // an indirect block has 2 to the power of 8 entries

struct block_path {
    // Set by block_path_plan.
    int depth;                         // the level whose entry names the block itself
    uint32_t index[BLOCK_PATH_LEVELS]; // the entry to follow at each level
    uint32_t offset; // blocks before it under the inode's entry: 737 in the example; 0 if direct

    // Set by block_path_follow.
    int reached;                          // the last level that exists
    uint32_t indirect[BLOCK_PATH_LEVELS]; // the disk block of each level from 1 to `reached`
};

// How many blocks of a file lie under this many levels of indirect blocks: 1, 256, 65,536 ...
static inline uint64_t blocks_under(int levels) {
    return 1UL << (BLOCK_PATH_BITS * levels);
}

// Works out the path to a block below BMAP_BLOCKS, and sets the rest of *path to zeros. This is
// only arithmetic, and reads nothing. Its code is in bmap.c.
void block_path_plan(uint32_t file_block, struct block_path *path);

// How many entries the path's last level has, from the block's own entry to the end.
uint32_t block_path_entries_left(const struct block_path *path);

// The block numbers in the buffer of an indirect block. They are valid until it is released.
uint32_t *indirect_entries(const struct buf *bp);

// Checks block numbers that were read from a file's inode or indirect block: `count` of them from
// `first`, which may be 0 for a hole. Returns 0, -EUCLEAN if they lie outside the disk's data
// blocks, or -EIO if the file system has been rolled back, so that they cannot be trusted.
int check_disk_blocks(struct inode *ip, uint32_t first, uint32_t count);

// bmap itself does not need the rest, which is for bmap_fill, bmap_trim and bmap_indirect_at.

// Goes down a planned path for as long as its indirect blocks exist, and notes where they are. It
// does not read the one that names the block itself. Returns 0, -EIO or -EUCLEAN. May sleep.
int block_path_follow(struct inode *ip, struct block_path *path);

// How many blocks of the file come before the path's block under its indirect block at `level`. In
// the example that is 737 at level 1, and 225 at level 2.
uint32_t block_path_offset_at(const struct block_path *path, int level);

// The block numbers of one level, wherever they are kept.
struct path_level {
    uint32_t *entries;
    struct buf *bp; // the indirect block that they are in, or NULL if they are the inode's
};

// Gets the block numbers of a level that the path has reached. Returns 0 or -EIO. May sleep. The
// caller gives them back with one of the next two.
int path_level_read(struct inode *ip, const struct block_path *path, int level,
                    struct path_level *out);

// Gives them back unchanged.
void path_level_release(const struct path_level *level);

// Gives them back changed, inside a journal operation. The inode's own are left for iupdate.
void path_level_write(struct inode *ip, const struct path_level *level);
