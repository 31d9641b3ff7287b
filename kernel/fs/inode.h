// In-core inodes (Bach, section 4.1).
//
// Unlike the book's, iget does not lock: a reference keeps an inode in the table, and the lock is
// taken only round each use. A change goes into the inode's block before its operation ends, so an
// in-core inode is never dirty, but for its access time.
#pragma once

#include "abi/stat.h"
#include "core/sleeplock.h"
#include "fs/volume.h"

// Blocks of a file that lie together on the disk.
struct extent {
    uint32_t block; // the first, in the file
    uint32_t zone;  // where that is; 0 for a hole
    uint32_t count;
};

struct inode {
    // Guarded by the table's lock. Whoever has a reference may read the first two.
    struct volume *volume; // NULL if the entry is unused
    uint32_t number;
    int references;
    struct list hash_link;
    struct list free_link;  // on the free list if and only if there are no references
    struct volume *mounted; // on this directory

    // Guarded by `lock`.
    struct sleeplock lock;
    bool loaded;
    bool stale;       // `disk` holds a change that could not be stored
    bool rolled_back; // it was read after its volume failed
    bool accessed;    // the access time is newer than the disk's
    struct minix_inode disk;
    uint64_t version;     // new whenever the contents change; no two files share one
    struct extent extent; // bmap's last answer
    uint32_t next_zone;   // follows the last that it was given; 0 if not known

    // A file is never written while it runs. Each count rises from 0 only under `lock`.
    int writers;
    int runners;
};

void inode_init(void);

// A reference to the inode, or to the root of what is mounted on it. Returns 0, -ENFILE or
// -EUCLEAN.
int iget(struct volume *volume, uint32_t number, struct inode **out);

struct inode *idup(struct inode *ip);

// From here on, all may sleep, and none but inode_new and iupdate belongs inside an operation.

// Drops a reference to an unlocked inode, or NULL. The last one frees a file that has no name.
void iput(struct inode *ip);

// Locks the inode and reads it if need be. On -EIO or -EUCLEAN it is not locked.
int ilock(struct inode *ip);

void iunlock(struct inode *ip);
void iunlock_put(struct inode *ip);

// A new inode, locked, with these attributes. Also -ENOSPC and -ENFILE.
int inode_new(struct volume *volume, const struct minix_inode *attributes, struct inode **out);

// Copies a locked inode to its block.
int iupdate(struct inode *ip);

// Gives a locked inode these attributes, in an operation of its own.
int inode_change(struct inode *ip, const struct minix_inode *attributes);

// Notes that a locked inode's contents have changed. Returns whether that moved its times.
bool inode_modified(struct inode *ip);

// Notes that they have been read.
void inode_accessed(struct inode *ip);

// False if the volume was rolled back while the inode was locked: its zones may now be anyone's.
static inline bool inode_is_current(const struct inode *ip) {
    return ip->rolled_back == __atomic_load_n(&ip->volume->journal.failed, __ATOMIC_ACQUIRE);
}

// The time of day, as an inode holds it.
uint32_t inode_now(void);

// For volumes and mounts.

// Frees the inode if it has no name. It must not be in use.
int inode_reclaim(struct volume *volume, uint32_t number);

// Makes the volume's root stand in for its `covered` directory, which is locked.
void inode_cover(struct volume *volume);

// Undoes that. False if any of the volume's files is in use.
bool inode_uncover(struct volume *volume);

// Forgets the inodes of a volume, none of which is in use.
void inode_purge(const struct volume *volume);

uint64_t inode_active_count(void);
