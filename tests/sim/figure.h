// Arranging the pool by hand, between steps, without running the algorithms.
#pragma once

#include "bio/buf.h"

// sim_init, then the pool of the book's figures, on device 0 with four hash queues:
//
//   queues     28 4 64 / 17 5 97 / 98 50 10 / 3 35 99
//   free list  3 5 4 28 97 10
//
// The six busy buffers have no holder, so any process may release them.
void figure_init(void);

// Takes a free buffer off the free list and makes it busy, with no holder.
void figure_make_busy(struct buf *bp);

// Marks a valid buffer for delayed write, with contents that the disk does not have.
void figure_make_delayed(struct buf *bp);
