// Imitation files for readers.c to read through readahead_bread, on the simulated machine. Each
// process has one of them open.
//
// The kernel's headers clash with the C library's. So files.c includes the first kind, readers.c
// includes the second, and this header is all that they share.
#pragma once

#include "bio/buf.h"

#define FILES                16
#define FILE_BLOCKS_MAX      1000
#define FILE_INDIRECT_BLOCKS 4 // how many a file of that size has

// Where a file's blocks are on its disk.
struct layout {
    int dev;
    uint32_t blocks;                         // how many the file has
    uint32_t size;                           // in bytes
    uint32_t disk_blocks[FILE_BLOCKS_MAX];   // where each is, or 0 for a hole
    uint32_t indirect[FILE_INDIRECT_BLOCKS]; // where its indirect blocks are
};

// Opens a file, with a new reader. Files are numbered from 0. The layout must outlive the file.
void file_open(int file, const struct layout *layout);

// Notes that an open file's layout has changed. Its reader is not told.
void file_changed(int file);

// The next two read one block that is not a hole, as inode_read does.

// Calls bmap for the block, and returns whether that succeeded.
bool file_bmap(int file, uint32_t file_block);

// Calls the policy, for a request that goes on to `last_block`. Returns the buffer, or NULL.
struct buf *file_read(int file, uint32_t file_block, uint32_t last_block);

// Sets the boot argument `readahead`.
void files_allow_readahead(bool allowed);

// Notes that the running process has asked the disk for a block, for bio_reads_started.
void files_count_read(void);
