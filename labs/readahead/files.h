// Files for policy.c to read through readahead_bread, on the simulated machine. Each process has
// one open. This keeps the kernel's headers apart from the C library's, with which they clash.
#pragma once

#include "bio/buf.h"

#define FILE_BLOCKS_MAX 1000
#define FILE_TABLES     4 // indirect blocks that such a file has
#define FILES           16

struct layout {
    int dev;
    uint32_t blocks;
    uint32_t zones[FILE_BLOCKS_MAX]; // 0 for a hole
    uint32_t tables[FILE_TABLES];    // the zones of the indirect blocks
};

// Files are numbered from 0. The layout must outlive the file.
void file_open(int file, const struct layout *layout);

// As read does for one block that is no hole, in a request that goes on to block `last`.
struct buf *file_read(int file, uint32_t block, uint32_t last);

// The boot argument `readahead`.
void files_allow_readahead(bool allowed);

// The running process has asked the disk for a block.
void files_count_read(void);
