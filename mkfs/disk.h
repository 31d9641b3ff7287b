// An image file or a disk device, as an array of blocks.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>

#include "fs/journal/log.h"

struct disk {
    const char *path; // for messages
    int fd;
    uint64_t blocks;
    dev_t file_device; // with file_inode, tells the file from others
    ino_t file_inode;
    bool writable;

    // A transfer failed and was reported. From then on reads give zeros and nothing is written, so
    // the disk stays as a power cut at that moment would have left it.
    bool failed;
};

// Opens and locks a disk. False, with a message, if it cannot.
bool disk_open(struct disk *disk, const char *path, bool writable);

void disk_close(struct disk *disk);

// Whether `status` describes the very file that the disk is in.
bool disk_is_file(const struct disk *disk, const struct stat *status);

// What lies past the end of the disk reads as zeros.
bool disk_read(struct disk *disk, uint32_t block, void *data);

bool disk_write(struct disk *disk, uint32_t block, const void *data);

// The same for `count` blocks, which lie on the disk.
bool disk_read_run(struct disk *disk, uint32_t block, uint32_t count, void *data);
bool disk_write_run(struct disk *disk, uint32_t block, uint32_t count, const void *data);

// Returns once all that was written is durable.
bool disk_flush(struct disk *disk);

// Lets the kernel's journal code reach `disk`.
void disk_attach_log(struct disk *disk, struct log *log);
