// Locking an in-core inode, reading it from the disk, and writing it back (Bach, section 4.1). The
// book does all this inside iget and iput.
#include "fs/inode/inode.h"

#include "abi/errno.h"
#include "bio/bio.h"
#include "core/clock.h"
#include "core/clock_time.h"
#include "core/panic.h"
#include "fs/format/super.h"
#include "fs/inode/bmap_extent.h"
#include "fs/inode/disk_inode.h"
#include "fs/inode/inode_table.h"
#include "fs/inode/pages.h"
#include "fs/inode/rollback.h"
#include "fs/inode/trace_inode.h"
#include "lib/inline.h"

// Reads the block of the inode list that holds an inode, and returns the inode's address in that
// buffer, or NULL if the disk failed. The caller releases *bp.
//
// Inodes are numbered from 1, and a block holds 16. So inode 20 is the fourth in the second block.
static struct minix_inode *find_on_disk(struct volume *volume, uint32_t number, struct buf **bp) {
    uint32_t block = super_inode_list_block(&volume->super) + (number - 1) / MINIX_INODES_PER_BLOCK;
    IF_TRACING(trace_inode(volume, number));
    *bp = volume_bread(volume, block);
    if (*bp == NULL) {
        return NULL;
    }
    struct minix_inode *inodes = (struct minix_inode *)(*bp)->data;
    return &inodes[(number - 1) % MINIX_INODES_PER_BLOCK];
}

int disk_inode_read(struct volume *volume, uint32_t number, struct minix_inode *out) {
    struct buf *bp;
    const struct minix_inode *disk_inode = find_on_disk(volume, number, &bp);
    if (disk_inode == NULL) {
        return -EIO;
    }
    *out = *disk_inode;
    brelse(bp);
    return 0;
}

bool disk_inode_is_valid(const struct minix_inode *disk_inode) {
    mode_t mode = disk_inode->mode;
    bool known_type = S_ISREG(mode) || S_ISDIR(mode) || S_ISLNK(mode) || S_ISCHR(mode) ||
                      S_ISBLK(mode) || S_ISFIFO(mode) || S_ISSOCK(mode);
    return known_type && disk_inode->size <= FILE_SIZE_MAX;
}

void inode_load_from(struct inode *ip, const struct minix_inode *disk_inode, bool rolled_back) {
    // Pages in memory must go if they are another file's, or hold writes that have been undone.
    if (!ip->loaded || ip->rolled_back != rolled_back) {
        pages_discard_all(ip);
        ip->page_write_failed = false;
    }
    ip->disk = *disk_inode;
    ip->loaded = true;
    ip->accessed = false;
    ip->stale = false;
    ip->rolled_back = rolled_back;
    bmap_forget_hints(ip);
    ip->index = (struct dir_index){0};
}

// Reads a locked inode from the disk, and checks it, since a disk may hold anything.
static COLD int load_from_disk(struct inode *ip) {
    // Ask before the read. If a rollback comes during it, the inode then counts as out of date.
    bool rolled_back = journal_rolled_back(ip->volume->journal);
    if (inode_creation_was_undone(ip)) {
        return -EIO;
    }
    struct minix_inode disk_inode;
    if (disk_inode_read(ip->volume, ip->number, &disk_inode) < 0) {
        return -EIO;
    }

    // A file that is open already may have lost its last name. One just found by name cannot have.
    if (disk_inode.mode == 0 || (disk_inode.links == 0 && !ip->loaded)) {
        return volume_damaged(ip->volume, "a directory names inode %u, which is free", ip->number);
    }
    if (!disk_inode_is_valid(&disk_inode)) {
        return volume_damaged(ip->volume, "inode %u has a bad type or size", ip->number);
    }
    inode_load_from(ip, &disk_inode, rolled_back);
    return 0;
}

int inode_refresh(struct inode *ip) {
    journal_notice_failure(ip->volume->journal);
    if (ip->loaded && !ip->stale && inode_is_current(ip)) {
        return 0;
    }
    return load_from_disk(ip);
}

int ilock(struct inode *ip) {
    sleep_lock(&ip->lock, SLEEP_INODE);
    int error = inode_refresh(ip);
    if (error < 0) {
        iunlock(ip);
    }
    return error;
}

int ilock_or_put(struct inode *ip) {
    int error = ilock(ip);
    if (error < 0) {
        iput(ip);
    }
    return error;
}

void iunlock(struct inode *ip) {
    sleep_unlock(&ip->lock);
}

void iunlock_put(struct inode *ip) {
    iunlock(ip);
    iput(ip);
}

int iupdate(struct inode *ip) {
    REQUIRE(sleep_held(&ip->lock),
            "iupdate was given an inode that is not locked: call ilock first");
    struct buf *bp;
    struct minix_inode *disk_inode = find_on_disk(ip->volume, ip->number, &bp);
    if (disk_inode == NULL) {
        return -EIO;
    }
    *disk_inode = ip->disk;
    ip->accessed = false;
    journal_write(ip->volume->journal, bp);
    return 0;
}

long inode_end_operation(struct inode *ip, long result) {
    // Only a failing or damaged disk stops an operation half way. Other errors change nothing.
    if (result == -EIO || result == -EUCLEAN) {
        ip->stale = true;
    }
    return journal_end(ip->volume->journal, result);
}

NOINLINE int inode_set_attributes(struct inode *ip, const struct minix_inode *attributes) {
    int error = journal_begin(ip->volume->journal);
    if (error < 0) {
        return error;
    }
    ip->disk = *attributes;
    error = iupdate(ip);
    return (int)inode_end_operation(ip, error);
}

void update_or_free(struct inode *ip, bool unlinked) {
    sleep_lock(&ip->lock, SLEEP_INODE);
    if (inode_refresh(ip) < 0) {
        if (unlinked) {
            ip->volume->has_orphans = true; // the next mount will free the file
        }
    } else if (unlinked && ip->disk.links == 0) { // a rollback can bring a name back
        ifree(ip);
    } else if (ip->accessed) {
        inode_set_attributes(ip, &ip->disk); // writes the inode as it is, with its new access time
    }

    // Even after an error, the work counts as done. Otherwise iput would try for ever.
    ip->accessed = false;
    if (unlinked) {
        ip->loaded = false; // the entry holds nothing worth keeping
    }
    iunlock(ip);
}

uint32_t inode_now(void) {
    return (uint32_t)clock_recent_second;
}

void inode_modified(struct inode *ip) {
    ip->disk.mtime = inode_now();
    ip->disk.ctime = ip->disk.mtime;
}

void inode_accessed(struct inode *ip) {
    uint32_t now = inode_now();
    if (ip->disk.atime != now && volume_is_writable(ip->volume)) {
        ip->disk.atime = now;
        ip->accessed = true;
    }
}
