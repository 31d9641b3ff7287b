// The contents of a node: those of a file on the host, or a symbolic link's target. A function that
// returns false has said why.
//
// Blocks of zeros become holes only if the host's file has holes.
#pragma once

#include "tree.h"

// Whether the inode, which has the node's type, holds the same. False too if either is unreadable.
bool source_equals(const struct node *node, struct image *image, const struct inode *inode);

// Counts the zones that source_copy will take.
bool source_count_zones(const struct node *node, struct zone_count *count);

// Fills an empty inode that has no name yet.
bool source_copy(const struct node *node, struct image *image, struct inode *inode);
