// A file's data in runs of blocks, each moved with few transfers. A function that returns false has
// said why.
#pragma once

#include <signal.h>

#include "inode.h"

#define RUN_BLOCKS 128

// Blocks that follow each other in a file, with no hole among them.
struct run {
    uint32_t index;
    uint32_t count;
    uint8_t data[RUN_BLOCKS * BLOCK_SIZE];
};

// Set by a signal handler to make a copy stop, with the image in good order.
extern volatile sig_atomic_t run_interrupted;

// Whether a copy into the image may go on.
bool run_may_go_on(const struct image *image);

// Puts `run` before a file's first block. It leaves the data alone, which costs time to clear.
static inline void run_rewind(struct run *run) {
    run->index = 0;
    run->count = 0;
}

// Moves `run` on to the file's next blocks. At the end, its count is 0.
bool run_read(struct image *image, const struct inode *inode, struct run *run);

// Gives the run to a file that has holes there, and stores the inode. It may commit before the data
// is written, so no name may lead to the file yet.
bool run_write(struct image *image, struct inode *inode, const struct run *run);
