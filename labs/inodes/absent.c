// The rest of what the kernel's files call. The host's tests have no mapped files, descriptors,
// large directories or commits, so most of these have nothing to do.
#include "abi/errno.h"
#include "core/panic.h"
#include "fs/inode/content.h"
#include "fs/inode/pages.h"
#include "fs/name/dev_fd.h"
#include "fs/name/dir_index.h"
#include "lib/string.h"

void pages_discard_all(struct inode *ip) {
}

void journal_notice_failure(struct journal *journal) {
}

int journal_commit(struct journal *journal) {
    return 0;
}

bool is_uncommitted_inode(const struct volume *volume, uint32_t number) {
    return false;
}

int dev_fd_look_up_missing(struct path_component *component, struct inode **out) {
    return 0;
}

bool dev_fd_recognise(struct path_component *component, const struct inode *ip) {
    return false;
}

int dev_fd_follow(const struct path_component *component, struct inode **ip) {
    panic("the host's tests have no /dev/fd");
}

int dir_index_find(struct inode *dir, const char *name, struct dir_slot *slot) {
    panic("a directory has grown to %u bytes", dir->disk.size);
}

void dir_index_name_added(struct inode *dir, uint32_t offset, const char *name) {
}

void dir_index_name_removed(struct inode *dir, uint32_t offset) {
}

// Only symbolic links are read, and each has one block.
long inode_read_kernel(struct inode *ip, void *data, off_t offset, size_t size) {
    struct buf *bp = volume_bread(ip->volume, ip->disk.zone[0]);
    if (bp == NULL) {
        return -EIO;
    }
    memcpy(data, bp->data + offset, size);
    brelse(bp);
    return (long)size;
}

// The kernel's lib/string.c cannot be linked, since it would replace the C library's memcpy.
void string_copy(char *to, const char *from, size_t size) {
    size_t length = 0;
    while (length + 1 < size && from[length] != '\0') {
        length++;
    }
    memmove(to, from, length);
    to[length] = '\0';
}
