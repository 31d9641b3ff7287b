// The table of in-core inodes (Bach, section 4.1.2), for the files of this folder only.
//
// It is built like the buffer pool. An entry that holds an inode is on a hash queue, where iget
// finds it. An entry that has no references is also on the free list, and keeps its contents until
// it is needed for another inode.
#pragma once

#include "core/superuser.h"
#include "fs/inode/inode.h"
#include "fs/inode/rollback.h"

#define INODE_HASH_QUEUES 1024

struct inode_table {
    // Guarded by the lock.
    struct spinlock lock;
    struct list free_list; // the least recently used inode is at the head
    struct list hash_queues[INODE_HASH_QUEUES];
    size_t in_use; // how many entries are not on the free list

    // Fixed at boot.
    struct inode *inodes;
    size_t size;
};

extern struct inode_table inode_table;

// The hash queue on which an inode belongs.
static inline struct list *hash_queue_of(const struct volume *volume, uint32_t number) {
    return &inode_table.hash_queues[(number + (uint32_t)volume->dev) % INODE_HASH_QUEUES];
}

// The caller of the next three holds the table's lock.

// Returns the table's entry for an inode, or NULL if it has none.
static inline struct inode *find_in_table(const struct volume *volume, uint32_t number) {
    list_for_each (link, hash_queue_of(volume, number)) {
        struct inode *ip = container_of(link, struct inode, hash_link);
        if (ip->volume == volume && ip->number == number && !inode_creation_was_undone(ip)) {
            return ip;
        }
    }
    return NULL;
}

// Whether the running process may take no more entries off the free list. The list need not be
// empty, since its last few entries are kept for the superuser.
static inline bool inode_table_is_full(void) {
    return inode_table.in_use >= usable_share(inode_table.size);
}

// Makes an entry that has no references stand for another inode, which the next ilock will read
// from the disk. It does not move the entry from one list to another.
static inline void assign_entry(struct inode *ip, struct volume *volume, uint32_t number) {
    ip->volume = volume;
    ip->number = number;
    ip->loaded = false;
    check_new_lock(&ip->lock, "an inode's lock");
    check_new_lock(&ip->write_lock, "an inode's write_lock");
}

// The disk work of iput; its code is in inode.c. Locks the inode, frees the file or writes its
// access time, and unlocks it. Afterwards ip->accessed is false, and so is ip->loaded if the file
// was to be freed. May sleep, so the caller does not hold the table's lock.
//
// `unlinked` says that the file had no name while the caller had the only reference. Nobody can
// have got another reference to that file since, because there is no name to find it by.
void update_or_free(struct inode *ip, bool unlinked);

// Each of these two takes the lock, and searches the whole table.

// Whether anyone has a reference to this inode.
bool inode_is_referenced(const struct volume *volume, uint32_t number);

// Gives a reference to the next inode that has dirty pages, or NULL if there are no more. *position
// says where the search has got to, and starts at 0.
struct inode *inode_next_with_dirty_pages(size_t *position);
