// Files on the host, with the pages of them that are in RAM. This takes the place of fs/inode/.
#pragma once

#include "fs/inode/inode.h"

#define FILE_PAGES 8

struct host_file {
    struct inode inode;
    uint8_t disk[FILE_PAGES][PAGE_SIZE];
    void *pages[FILE_PAGES]; // NULL for one that is not in RAM
    bool dirty[FILE_PAGES];
};

extern struct host_file host_files[];
extern int host_file_count;

// Makes a file, none of whose bytes is 0. Its inode has no references.
struct host_file *file_create(void);

// Does what the kernel does to write a page back: unmaps it in every process, and cleans it. With
// `discard`, the file then gives up the page too, and will read it into another when it is wanted.
void file_take_page_away(struct host_file *file, int index, bool discard);
