#include "fs/inode.h"

#include "abi/errno.h"
#include "bio/bio.h"
#include "core/clock.h"
#include "core/panic.h"
#include "fs/content.h"
#include "fs/super.h"

#define INODES      512
#define HASH_QUEUES 256

static struct {
    struct spinlock lock;
    struct list free; // least recently used first
    struct list queues[HASH_QUEUES];
    struct inode inodes[INODES];
} table;

static uint64_t last_version;

void inode_init(void) {
    table.lock.name = "inode table";
    list_init(&table.free);
    for (int i = 0; i < HASH_QUEUES; i++) {
        list_init(&table.queues[i]);
    }
    for (struct inode *ip = table.inodes; ip < table.inodes + INODES; ip++) {
        list_init(&ip->hash_link);
        list_add_tail(&table.free, &ip->free_link);
    }
}

uint32_t inode_now(void) {
    return (uint32_t)clock_wall_time().tv_sec;
}

// Its file was made after the commit that the volume has gone back to, where its number may be
// another file's. Those who have it open get errors, and nobody else finds it.
static bool is_lost(const struct inode *ip) {
    return ip->loaded && !inode_is_current(ip) && alloc_is_newborn(ip->volume, ip->number);
}

static struct inode *find_or_claim(struct volume *volume, uint32_t number) {
    struct list *queue = &table.queues[(number + (uint32_t)volume->dev) % HASH_QUEUES];
    list_for_each (link, queue) {
        struct inode *ip = container_of(link, struct inode, hash_link);
        if (ip->volume == volume && ip->number == number && !is_lost(ip)) {
            return ip->mounted != NULL ? ip->mounted->root : ip;
        }
    }
    if (list_empty(&table.free)) {
        return NULL;
    }
    struct inode *ip = container_of(table.free.next, struct inode, free_link);
    list_remove(&ip->hash_link);
    list_add_head(queue, &ip->hash_link);
    ip->volume = volume;
    ip->number = number;
    ip->loaded = false;
    return ip;
}

int iget(struct volume *volume, uint32_t number, struct inode **out) {
    if (number > volume->super->inodes) {
        return volume_damaged(volume, "a directory names inode %u, of %u", number,
                              volume->super->inodes);
    }
    spin_lock(&table.lock);
    *out = find_or_claim(volume, number);
    if (*out != NULL && (*out)->references++ == 0) {
        list_remove(&(*out)->free_link);
    }
    spin_unlock(&table.lock);
    return *out != NULL ? 0 : -ENFILE;
}

struct inode *idup(struct inode *ip) {
    spin_lock(&table.lock);
    ip->references++;
    spin_unlock(&table.lock);
    return ip;
}

// The inode as its block has it, or NULL. The caller releases *bp.
static struct minix_inode *read_slot(struct volume *volume, uint32_t number, struct buf **bp) {
    uint32_t index = number - 1;
    *bp =
        bread(volume->dev, super_inode_list_block(volume->super) + index / MINIX_INODES_PER_BLOCK);
    return *bp != NULL ? (struct minix_inode *)(*bp)->data + index % MINIX_INODES_PER_BLOCK : NULL;
}

static int read_attributes(struct volume *volume, uint32_t number, struct minix_inode *out) {
    struct buf *bp;
    const struct minix_inode *slot = read_slot(volume, number, &bp);
    if (slot == NULL) {
        return -EIO;
    }
    *out = *slot;
    brelse(bp);
    return 0;
}

static void new_version(struct inode *ip) {
    ip->version = __atomic_add_fetch(&last_version, 1, __ATOMIC_RELAXED);
}

static void adopt(struct inode *ip, const struct minix_inode *attributes, bool rolled_back) {
    ip->disk = *attributes;
    ip->loaded = true;
    ip->stale = false;
    ip->rolled_back = rolled_back;
    ip->accessed = false;
    ip->extent.count = 0;
    ip->next_zone = 0;
    new_version(ip);
}

static bool is_plausible(const struct minix_inode *attributes) {
    mode_t mode = attributes->mode;
    return attributes->size <= FILE_SIZE_MAX &&
           (S_ISREG(mode) || S_ISDIR(mode) || S_ISLNK(mode) || S_ISCHR(mode) || S_ISBLK(mode) ||
            S_ISFIFO(mode) || S_ISSOCK(mode));
}

static int load(struct inode *ip) {
    bool rolled_back = __atomic_load_n(&ip->volume->journal.failed, __ATOMIC_ACQUIRE);
    struct minix_inode attributes;
    if (is_lost(ip) || read_attributes(ip->volume, ip->number, &attributes) < 0) {
        return -EIO;
    }
    if (attributes.mode == 0 || (attributes.links == 0 && !ip->loaded)) {
        return volume_damaged(ip->volume, "a directory names inode %u, which is free", ip->number);
    }
    if (!is_plausible(&attributes)) {
        return volume_damaged(ip->volume, "inode %u has a bad type or size", ip->number);
    }
    adopt(ip, &attributes, rolled_back);
    return 0;
}

// As ilock, but the inode is locked even on an error.
static int lock_and_load(struct inode *ip) {
    sleep_lock(&ip->lock, SLEEP_INODE);
    journal_notice_failure(ip->volume);
    return ip->loaded && !ip->stale && inode_is_current(ip) ? 0 : load(ip);
}

int ilock(struct inode *ip) {
    int error = lock_and_load(ip);
    if (error < 0) {
        iunlock(ip);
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
    ASSERT(sleep_held(&ip->lock));
    struct buf *bp;
    struct minix_inode *slot = read_slot(ip->volume, ip->number, &bp);
    if (slot == NULL) {
        ip->stale = true;
        return -EIO;
    }
    *slot = ip->disk;
    ip->accessed = false;
    journal_write(ip->volume, bp);
    return 0;
}

int inode_change(struct inode *ip, const struct minix_inode *attributes) {
    int error = journal_begin(ip->volume, OPERATION_PLAIN);
    if (error < 0) {
        return error;
    }
    ip->disk = *attributes;
    return (int)journal_end(ip->volume, iupdate(ip));
}

bool inode_modified(struct inode *ip) {
    uint32_t now = inode_now();
    bool moved = ip->disk.mtime != now || ip->disk.ctime != now;
    ip->disk.mtime = now;
    ip->disk.ctime = now;
    new_version(ip);
    return moved;
}

void inode_accessed(struct inode *ip) {
    uint32_t now = inode_now();
    if (ip->disk.atime != now && volume_is_writable(ip->volume)) {
        ip->disk.atime = now;
        ip->accessed = true;
    }
}

static bool is_referenced(const struct volume *volume, uint32_t number) {
    bool found = false;
    spin_lock(&table.lock);
    for (const struct inode *ip = table.inodes; ip < table.inodes + INODES; ip++) {
        found |= ip->volume == volume && ip->number == number && ip->references > 0;
    }
    spin_unlock(&table.lock);
    return found;
}

// Whoever may still hold the lock of a free inode has finished its last operation, so waiting for
// it inside this one is safe.
int inode_new(struct volume *volume, const struct minix_inode *attributes, struct inode **out) {
    uint32_t number;
    struct minix_inode old = {0};
    int error = ialloc(volume, &number);
    if (error == 0) {
        error = read_attributes(volume, number, &old);
    }
    if (error < 0) {
        return error;
    }
    if (old.mode != 0 && (old.links != 0 || is_referenced(volume, number))) {
        return volume_damaged(volume, "inode %u is in use but marked free", number);
    }
    alloc_note_newborn(volume, number);
    error = iget(volume, number, out);
    if (error < 0) {
        return ifree(volume, number) < 0 ? -EIO : error;
    }
    sleep_lock(&(*out)->lock, SLEEP_INODE);
    adopt(*out, attributes, false);
    return 0;
}

// If this fails or the power goes half way, the next mount finishes it.
static void destroy(struct inode *ip) {
    bool has_zones = S_ISREG(ip->disk.mode) || S_ISDIR(ip->disk.mode) || S_ISLNK(ip->disk.mode);
    if ((has_zones && inode_truncate(ip, 0) < 0) ||
        journal_begin(ip->volume, OPERATION_PLAIN) < 0) {
        ip->volume->has_orphans = true;
        return;
    }
    ip->disk = (struct minix_inode){0};
    int error = iupdate(ip);
    if (journal_end(ip->volume, error < 0 ? error : ifree(ip->volume, ip->number)) < 0) {
        ip->volume->has_orphans = true;
    }
}

// `nameless` was true while the caller had the only reference, so nobody can have got another.
static void finish_use(struct inode *ip, bool nameless) {
    int error = lock_and_load(ip);
    if (error == 0 && nameless && ip->disk.links == 0) {
        destroy(ip);
    } else if (error == 0 && ip->accessed) {
        inode_change(ip, &ip->disk);
    } else if (error < 0 && nameless) {
        ip->volume->has_orphans = true;
    }
    ip->accessed = false;
    ip->loaded = ip->loaded && !nameless;
    iunlock(ip);
}

void iput(struct inode *ip) {
    if (ip == NULL) {
        return;
    }
    spin_lock(&table.lock);
    while (ip->references == 1 && ip->loaded && (ip->disk.links == 0 || ip->accessed)) {
        bool nameless = ip->disk.links == 0;
        spin_unlock(&table.lock);
        finish_use(ip, nameless);
        spin_lock(&table.lock); // others may have opened, read or unlinked it meanwhile
    }
    if (--ip->references == 0) {
        (ip->loaded ? list_add_tail : list_add_head)(&table.free, &ip->free_link);
    }
    spin_unlock(&table.lock);
}

int inode_reclaim(struct volume *volume, uint32_t number) {
    struct minix_inode attributes;
    int error = read_attributes(volume, number, &attributes);
    if (error < 0 || attributes.links != 0 || !is_plausible(&attributes)) {
        return error;
    }
    struct inode *ip;
    error = iget(volume, number, &ip);
    if (error == 0) {
        adopt(ip, &attributes, false);
        iput(ip);
    }
    return error;
}

void inode_cover(struct volume *volume) {
    spin_lock(&table.lock);
    volume->covered->mounted = volume;
    spin_unlock(&table.lock);
}

bool inode_uncover(struct volume *volume) {
    int references = 0;
    spin_lock(&table.lock);
    for (const struct inode *ip = table.inodes; ip < table.inodes + INODES; ip++) {
        references += ip->volume == volume ? ip->references : 0;
    }
    bool idle = references == 1; // the volume's own, to its root
    if (idle && volume->covered != NULL) {
        volume->covered->mounted = NULL;
    }
    spin_unlock(&table.lock);
    return idle;
}

void inode_purge(const struct volume *volume) {
    spin_lock(&table.lock);
    for (struct inode *ip = table.inodes; ip < table.inodes + INODES; ip++) {
        if (ip->volume == volume) {
            ASSERT(ip->references == 0);
            list_remove(&ip->hash_link);
            ip->volume = NULL;
        }
    }
    spin_unlock(&table.lock);
}

uint64_t inode_active_count(void) {
    uint64_t count = 0;
    spin_lock(&table.lock);
    for (const struct inode *ip = table.inodes; ip < table.inodes + INODES; ip++) {
        count += ip->references > 0;
    }
    spin_unlock(&table.lock);
    return count;
}
