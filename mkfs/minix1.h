// Reading Minix v1, whose inodes have 32 bytes and whose block numbers have 16 bits.
#pragma once

#include "inode.h"

// As inode_load and inode_find_zone, which call these.
void minix1_load(struct image *image, struct inode *inode);
bool minix1_find_zone(struct image *image, const struct inode *inode, uint32_t index,
                      uint32_t *zone);
