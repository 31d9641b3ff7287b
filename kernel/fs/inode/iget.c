// iget and iput: getting and giving up a reference to an inode (Bach, sections 4.1.2 and 4.1.3).
// They do for inodes what getblk and brelse do for buffers.
#include "abi/errno.h"
#include "fs/inode/inode.h"
#include "fs/inode/inode_table.h"

// Gives a reference to an inode (Bach, figure 4.3). The book's iget also locks the inode and reads
// it from the disk. Here ilock does both, so iget never sleeps and never has to search again.
int iget(struct volume *volume, uint32_t number, struct inode **out) {
    if (number > volume->super.inodes) {
        return volume_damaged(volume, "a directory names inode %u, of %u", number,
                              volume->super.inodes);
    }
    spin_lock(&inode_table.lock);
    struct inode *ip = find_in_table(volume, number);

    // The inode is a mount point: the root of the mounted file system stands in for it. A mount
    // point is always in the table, because the mounted volume has a reference to it.
    if (ip != NULL && ip->mounted != NULL) {
        ip = ip->mounted->root;
    }

    // An entry must come off the free list, and none is left. Unlike getblk, this does not wait,
    // since a file may stay open for ever.
    bool needs_free_entry = ip == NULL || ip->references == 0;
    if (needs_free_entry && inode_table_is_full()) {
        spin_unlock(&inode_table.lock);
        *out = NULL;
        return -ENFILE;
    }

    // The inode is not in the table: it takes over the first free entry, which moves to the right
    // hash queue. The next ilock will read the inode from the disk.
    if (ip == NULL) {
        ip = container_of(inode_table.free_list.next, struct inode, free_link);
        list_remove(&ip->hash_link);
        list_add_head(hash_queue_of(volume, number), &ip->hash_link);
        assign_entry(ip, volume, number);
    }

    // Count the new reference. An entry that has one must not be on the free list.
    if (ip->references == 0) {
        list_remove(&ip->free_link);
        inode_table.in_use++;
    }
    ip->references++;
    spin_unlock(&inode_table.lock);
    *out = ip;
    return 0;
}

struct inode *idup(struct inode *ip) {
    spin_lock(&inode_table.lock);
    ip->references++;
    spin_unlock(&inode_table.lock);
    return ip;
}

// Whether the last reference has work to do on the disk: to free the file, or write an access time.
// This needs no ilock, since only a process with a reference could change the inode.
static bool needs_disk_update(const struct inode *ip) {
    return ip->loaded && (ip->disk.links == 0 || ip->accessed);
}

// Gives up one reference to an inode (Bach, figure 4.4).
//
// If no directory names the file any more, the last reference frees its blocks and its inode. That
// is why a file that is removed while open lasts until it is closed.
void iput(struct inode *ip) {
    if (ip == NULL) {
        return;
    }
    spin_lock(&inode_table.lock);

    // Disk work sleeps, so the spinlock is dropped for it. Another process may open, read or unlink
    // the file meanwhile, so look again afterwards.
    while (ip->references == 1 && needs_disk_update(ip)) {
        bool unlinked = ip->disk.links == 0;
        spin_unlock(&inode_table.lock);
        update_or_free(ip, unlinked);
        spin_lock(&inode_table.lock);
    }

    // As in brelse: contents that are worth keeping go to the tail, and so are reused last.
    ip->references--;
    if (ip->references == 0) {
        if (ip->loaded) {
            list_add_tail(&inode_table.free_list, &ip->free_link);
        } else {
            list_add_head(&inode_table.free_list, &ip->free_link);
        }
        inode_table.in_use--;
    }
    spin_unlock(&inode_table.lock);
}
