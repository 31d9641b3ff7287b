// Inodes and the blocks that they map. A function that returns false has said why.
#pragma once

#include "image.h"

#define INODE_SIZE_MAX    0x7fffffffU
#define INODE_LINKS_MAX   65530
#define INODE_SYMLINK_MAX (BLOCK_SIZE - 1)

// A copy of an inode. Changes reach the image through inode_store.
struct inode {
    uint32_t number;
    struct minix_inode disk;
};

// Reports damage that was met in an inode, and notes that fsck is needed. Returns false.
bool inode_damaged(struct image *image, uint32_t number, const char *what);

// Reads an inode whose number is in range, whatever it holds.
void inode_load(struct image *image, uint32_t number, struct inode *inode);

// Reads an inode that a directory names, and makes sure that it can be used.
bool inode_get(struct image *image, uint32_t number, struct inode *inode);

void inode_store(struct image *image, const struct inode *inode);

// Makes an inode with no links, owned by the superuser. It is an orphan until it gets a name.
bool inode_create(struct image *image, uint16_t mode, struct inode *inode);

// Frees an inode with no links, and its zones. May commit on the way.
bool inode_free(struct image *image, struct inode *inode);

// The half of recovery that follows the replay: frees what was unlinked but open at a power cut.
// Does nothing after a clean unmount, or a second time.
bool inode_reclaim_orphans(struct image *image);

// Finds the zone of the file's block `index`; 0 is a hole.
bool inode_find_zone(struct image *image, const struct inode *inode, uint32_t index,
                     uint32_t *zone);

// Gives a zone to block `index`, which is a hole. The caller fills it, and stores the inode.
bool inode_add_zone(struct image *image, struct inode *inode, uint32_t index, uint32_t *zone);

// The zones that a file's blocks take, with the indirect blocks above them.
struct zone_count {
    uint32_t zones;
    uint32_t end; // one past the last block counted
};

// Counts `blocks` more from `index` on, which is at or past the end.
void zone_count_add(struct zone_count *count, uint32_t index, uint32_t blocks);

// Counts all the blocks that a file has.
bool inode_count_zones(struct image *image, const struct inode *inode, struct zone_count *count);

// Reads the file's block `index`.
bool inode_read(struct image *image, const struct inode *inode, uint32_t index, void *data);

// Reads a symbolic link's target into BLOCK_SIZE bytes, as a string.
bool inode_read_link(struct image *image, const struct inode *inode, char *target);

bool mode_is_valid(uint16_t mode);

// Whether an inode of this mode keeps block numbers in zone[].
bool mode_has_zones(uint16_t mode);

// Levels of indirect blocks under zone[slot].
static inline unsigned slot_depth(unsigned slot) {
    return slot < MINIX_DIRECT_ZONES ? 0 : slot - MINIX_DIRECT_ZONES + 1;
}

// Blocks of a file that a pointer with `depth` levels under it maps.
static inline uint32_t depth_span(unsigned depth) {
    return 1U << (8 * depth);
}

static inline uint32_t inode_blocks(const struct inode *inode) {
    return (uint32_t)(((uint64_t)inode->disk.size + BLOCK_SIZE - 1) / BLOCK_SIZE);
}
