// What lies under the inodes in the host's tests: disks in memory, buffers and a journal. Any of
// them can be made to fail.
#pragma once

#include "fs/inode/inode.h"

// The disks are large, so that their numbers do not fit in 16 bits. Only the blocks that a test has
// made take memory.
#define DISK_INODES 200000
#define DISK_BLOCKS 0x2000000

// Returns a new volume with no files. Format 1 has shorter names, and fewer inodes.
struct volume *new_volume(enum format format);

void make_read_only(struct volume *volume);

// Makes the inodes that were read until now out of date, as a rollback does. No block changes.
void roll_back(const struct volume *volume);

// Makes a block of zeros in the data area, and returns its number.
uint32_t new_block(struct volume *volume);

// A block that has been made, and an inode, as they are on the disk.
uint8_t *block_on_disk(const struct volume *volume, uint32_t number);
struct minix_inode *inode_on_disk(const struct volume *volume, uint32_t number);

struct disk_state {
    int reads;
    int rollback_at; // the volume is rolled back during the read that brings `reads` to this

    // If this is n, the nth call from now of volume_bread, journal_begin or alloc fails.
    int fail_in;
    const char *failed_function;
    int failure; // the error that it stood for, or 0

    int commits_needed; // alloc gives -EAGAIN until alloc_retry has been called so often
    bool is_damaged;    // volume_damaged may be called
    int damage_reports; // how often it has been
    void (*on_change)(
        void); // called as an operation ends, if it has changed a name or a link count
};

extern struct disk_state disk_state;

// Fails the test if the address is in a buffer that the running process does not hold.
void disk_check_access(const void *address);
