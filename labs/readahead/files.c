// Imitations of what readahead.c needs from the rest of the kernel: inodes, bmap, the boot
// arguments and the running process. files.h says how readers.c uses them.
#include "labs/readahead/files.h"

#include "abi/errno.h"
#include "bio/bio.h"
#include "bio/port.h"
#include "core/options.h"
#include "core/task.h"
#include "fs/inode/bmap.h"
#include "fs/inode/bmap_extent.h"
#include "fs/inode/readahead.h"

struct options options;

static struct open_file {
    const struct layout *layout;
    struct volume volume;
    struct inode inode;
    struct readahead reader;
} files[FILES];

static uint64_t reads_started[1 + FILES]; // by pid

struct hart *this_hart(void) {
    static struct processor harts[1 + FILES];
    static struct task running[1 + FILES];
    int pid = port_self()->id;
    running[pid].pid = pid;
    harts[pid].task = &running[pid];
    return &harts[pid].hart;
}

void files_count_read(void) {
    reads_started[port_self()->id]++;
}

uint64_t bio_reads_started(void) {
    return reads_started[port_self()->id];
}

void files_allow_readahead(bool allowed) {
    options.readahead = allowed;
}

static const struct layout *layout_of(struct inode *ip) {
    return container_of(ip, struct open_file, inode)->layout;
}

static uint32_t disk_block_of(const struct layout *layout, uint32_t file_block) {
    return file_block < layout->blocks ? layout->disk_blocks[file_block] : 0;
}

// Whether the block is the first that some indirect block names.
static bool begins_indirect_block(uint32_t file_block) {
    return file_block % MINIX_ZONES_PER_BLOCK == MINIX_DIRECT_ZONES;
}

// The indirect block that names a block of the file, or 0 if there is none.
static uint32_t indirect_block_of(const struct layout *layout, uint32_t file_block) {
    if (file_block < MINIX_DIRECT_ZONES) {
        return 0;
    }
    uint32_t number = (file_block - MINIX_DIRECT_ZONES) / MINIX_ZONES_PER_BLOCK;
    return number < FILE_INDIRECT_BLOCKS ? layout->indirect[number] : 0;
}

uint32_t bmap_indirect_at(struct inode *ip, uint32_t file_block) {
    if (!begins_indirect_block(file_block)) {
        return 0;
    }
    return indirect_block_of(layout_of(ip), file_block);
}

// Like the kernel's bmap, this reads the indirect block unless its last answer will do.
int bmap(struct inode *ip, uint32_t file_block, struct extent *extent) {
    const struct layout *layout = layout_of(ip);
    uint32_t indirect = indirect_block_of(layout, file_block);
    if (!extent_recall(ip, file_block, extent) && indirect != 0) {
        struct buf *bp = bread(layout->dev, indirect);
        if (bp == NULL) {
            // Give a block that is not the file's, to catch a caller that ignores the error.
            *extent = (struct extent){.file_block = file_block, .disk_block = 1, .count = 1};
            return -EIO;
        }
        brelse(bp);
    }

    uint32_t end = file_block + 1;
    while (!begins_indirect_block(end) &&
           extent_continues(disk_block_of(layout, end - 1), disk_block_of(layout, end))) {
        end++;
    }
    extent->file_block = file_block;
    extent->disk_block = disk_block_of(layout, file_block);
    extent->count = end - file_block;
    extent_remember(ip, extent);
    return 0;
}

void file_open(int file, const struct layout *layout) {
    struct open_file *open = &files[file];
    *open = (struct open_file){.layout = layout, .volume.dev = layout->dev};
    open->inode.volume = &open->volume;

    // Each two files have one number, on different devices. All are alike in their low bits.
    open->inode.number = 2 + ((uint32_t)file / 2 << 8);
    file_changed(file);
}

void file_changed(int file) {
    struct open_file *open = &files[file];
    open->inode.disk.size = open->layout->size;
    bmap_forget_hints(&open->inode);
}

bool file_bmap(int file, uint32_t file_block) {
    struct extent extent;
    return bmap(&files[file].inode, file_block, &extent) == 0;
}

struct buf *file_read(int file, uint32_t file_block, uint32_t last_block) {
    struct open_file *open = &files[file];
    uint32_t disk_block = open->layout->disk_blocks[file_block];
    return readahead_bread(&open->reader, &open->inode, file_block, disk_block, last_block);
}
