#include "fs/pages.h"

#include "abi/errno.h"
#include "core/page.h"
#include "core/print.h"
#include "fs/attributes.h"
#include "fs/bmap.h"
#include "fs/content.h"
#include "lib/math.h"
#include "lib/string.h"

#define HASH_QUEUES     4096
#define BLOCKS_PER_PAGE (PAGE_SIZE / BLOCK_SIZE)

// Guarded by memory_lock. An entry comes into use, or changes `dirty`, only under its inode's lock
// as well. It holds one reference to its page.
struct entry {
    struct list hash_link;
    struct list inode_link;
    struct list age_link;
    struct inode *inode;
    void *page;
    uint32_t index;
    bool dirty;
};

static struct entry *entries; // by page number
static struct list queues[HASH_QUEUES];
static struct list by_age = LIST_EMPTY(by_age);
static bool (*withdraw_page)(const struct inode *ip, uint32_t index);

void pages_init(bool (*withdraw)(const struct inode *ip, uint32_t index)) {
    withdraw_page = withdraw;
    entries = boot_alloc(boot_pages() * sizeof *entries);
    for (int i = 0; i < HASH_QUEUES; i++) {
        list_init(&queues[i]);
    }
}

static struct list *queue_of(const struct inode *ip, uint32_t index) {
    return &queues[(ip->number * 509 + index) % HASH_QUEUES];
}

static struct entry *find(const struct inode *ip, uint32_t index) {
    list_for_each (link, queue_of(ip, index)) {
        struct entry *entry = container_of(link, struct entry, hash_link);
        if (entry->inode == ip && entry->index == index) {
            return entry;
        }
    }
    return NULL;
}

void *pages_find(const struct inode *ip, uint32_t index) {
    const struct entry *entry = find(ip, index);
    return entry != NULL ? entry->page : NULL;
}

static void set_dirty(struct entry *entry, bool dirty) {
    entry->inode->dirty_pages += dirty - entry->dirty;
    entry->dirty = dirty;
}

static void make_youngest(struct entry *entry) {
    list_remove(&entry->age_link);
    list_add_tail(&by_age, &entry->age_link);
}

static void add(struct inode *ip, uint32_t index, void *page) {
    struct entry *entry = &entries[page_number(page)];
    *entry = (struct entry){.inode = ip, .page = page, .index = index};
    list_add_head(queue_of(ip, index), &entry->hash_link);
    list_add_tail(&ip->pages, &entry->inode_link);
    list_add_tail(&by_age, &entry->age_link);
    page_hold(page);
    memory_stat.text_pages++;
    memory_stat.pages_loaded++;
}

static void discard(struct entry *entry) {
    if (page_is_shared(entry->page)) {
        withdraw_page(entry->inode, entry->index);
    }
    if (entry->dirty) {
        set_dirty(entry, false);
    }
    list_remove(&entry->hash_link);
    list_remove(&entry->inode_link);
    list_remove(&entry->age_link);
    page_drop(entry->page);
    memory_stat.text_pages--;
}

// How many bytes of the page lie within the file.
static size_t bytes_in(const struct inode *ip, uint32_t index) {
    return min(ip->disk.size - min(ip->disk.size, index * PAGE_SIZE), PAGE_SIZE);
}

static int read_part(struct inode *ip, uint32_t index, uint8_t *page, size_t start, size_t end) {
    long got = inode_read_kernel(ip, page + start, (off_t)(index * PAGE_SIZE + start), end - start);
    return got == (long)(end - start) ? 0 : -EIO;
}

static int write_page(struct inode *ip, uint32_t index, void *page) {
    struct span span;
    span_of_kernel(&span, page, bytes_in(ip, index));
    long result = inode_write(ip, &span, (off_t)(index * PAGE_SIZE));
    return result < 0 ? (int)result : result < (long)bytes_in(ip, index) ? -ENOSPC : 0;
}

// A store has no way to report a full disk later on, so a page's holes are filled before the first.
static int prepare_store(struct inode *ip, uint32_t index, void *page) {
    int error = volume_is_writable(ip->volume) ? inode_drop_rights(ip) : -EROFS;
    struct extent extent = {.zone = 1};
    for (uint32_t i = 0; error == 0 && extent.zone != 0 && i * BLOCK_SIZE < bytes_in(ip, index);
         i++) {
        error = bmap(ip, index * BLOCKS_PER_PAGE + i, &extent);
    }
    return error == 0 && extent.zone == 0 ? write_page(ip, index, page) : error;
}

// The inode is locked. *page is a new one, and gives way to the file's own if it has that by now.
static int load(struct inode *ip, uint32_t index, void **page) {
    if (bytes_in(ip, index) == 0) {
        return -ENXIO;
    }
    spin_lock(&memory_lock);
    struct entry *entry = find(ip, index);
    if (entry != NULL) {
        page_drop(*page);
        *page = entry->page;
        page_hold(*page);
    }
    spin_unlock(&memory_lock);
    if (entry != NULL) {
        return 0;
    }
    memset((uint8_t *)*page + bytes_in(ip, index), 0, PAGE_SIZE - bytes_in(ip, index));
    int error = read_part(ip, index, *page, 0, bytes_in(ip, index));
    if (error == 0) {
        spin_lock(&memory_lock);
        add(ip, index, *page);
        spin_unlock(&memory_lock);
    }
    return error;
}

// The page is taken before the inode is locked, since the swapper may need the inode to free one.
// The inode is unlocked after memory_lock is taken, so the caller maps the page before it can go.
int pages_get(struct inode *ip, uint32_t index, bool to_write, void **page) {
    struct entry *entry = find(ip, index);
    if (entry != NULL && !to_write) {
        make_youngest(entry);
        *page = entry->page;
        page_hold(*page);
        return 0;
    }
    *page = page_take();
    if (*page == NULL) {
        return -ENOMEM;
    }
    spin_unlock(&memory_lock);
    bool locked = ilock(ip) == 0;
    int error = locked ? load(ip, index, page) : -EIO;
    if (error == 0 && to_write) {
        error = prepare_store(ip, index, *page);
    }
    spin_lock(&memory_lock);
    if (error < 0) {
        page_drop(*page);
    } else if (to_write) {
        set_dirty(&entries[page_number(*page)], true);
    }
    if (locked) {
        iunlock(ip);
    }
    return error;
}

bool pages_trim(void) {
    uint64_t before = memory_stat.text_pages;
    for (uint64_t left = before; left > 0 && !page_shortage_over(); left--) {
        struct entry *entry = container_of(by_age.next, struct entry, age_link);
        entry->dirty || page_is_shared(entry->page) ? make_youngest(entry) : discard(entry);
    }
    return memory_stat.text_pages < before;
}

// A store that comes during the write faults, waits for the inode, and makes the page dirty again.
static int clean_page(struct inode *ip, uint32_t index) {
    int error = 0;
    spin_lock(&memory_lock);
    struct entry *entry = find(ip, index);
    if (entry != NULL && entry->dirty) {
        bool in_use = withdraw_page(ip, index);
        spin_unlock(&memory_lock);
        error = write_page(ip, index, entry->page);
        spin_lock(&memory_lock);
        error < 0 ? discard(entry) : set_dirty(entry, in_use);
    }
    spin_unlock(&memory_lock);
    if (error < 0) {
        print_message("%s: a mapped page of inode %u could not be written: error %d",
                      ip->volume->disk->name, ip->number, -error);
        ip->lost_page = true;
    }
    return error;
}

int pages_clean(struct inode *ip, off_t start, off_t end) {
    int error = 0;
    for (uint64_t index = (uint64_t)start / PAGE_SIZE;
         ip->dirty_pages > 0 && index * PAGE_SIZE < min((uint64_t)end, ip->disk.size); index++) {
        error = clean_page(ip, (uint32_t)index) < 0 ? -EIO : error;
    }
    return error;
}

void pages_update(struct inode *ip, off_t old_size, off_t start, off_t end) {
    if (end > old_size) {
        pages_cut(ip, old_size);
    }
    for (uint64_t at = (uint64_t)start; at < (uint64_t)end;) {
        size_t size = min((uint64_t)end - at, PAGE_SIZE - at % PAGE_SIZE);
        spin_lock(&memory_lock);
        struct entry *entry = find(ip, (uint32_t)(at / PAGE_SIZE));
        if (entry != NULL) {
            void *page = entry->page;
            page_hold(page);
            spin_unlock(&memory_lock);
            int error = read_part(ip, entry->index, page, at % PAGE_SIZE, at % PAGE_SIZE + size);
            spin_lock(&memory_lock);
            if (error < 0) {
                ip->lost_page |= entry->dirty;
                discard(entry);
            }
            page_drop(page);
        }
        spin_unlock(&memory_lock);
        at += size;
    }
}

void pages_cut(struct inode *ip, off_t offset) {
    if (list_empty(&ip->pages)) {
        return;
    }
    spin_lock(&memory_lock);
    struct entry *last = find(ip, (uint32_t)((uint64_t)offset / PAGE_SIZE));
    if (last != NULL) {
        size_t kept = (size_t)offset % PAGE_SIZE;
        withdraw_page(ip, last->index); // it may have new holes for prepare_store to fill
        memset((uint8_t *)last->page + kept, 0, PAGE_SIZE - kept);
    }
    bool grew = offset > 0 && offset < ip->disk.size; // then no page lies past the old end
    for (struct list *link = ip->pages.next; !grew && link != &ip->pages;) {
        struct entry *entry = container_of(link, struct entry, inode_link);
        link = link->next;
        if (entry->index * PAGE_SIZE >= (uint64_t)offset) {
            discard(entry);
        }
    }
    spin_unlock(&memory_lock);
}

int pages_clean_file(struct inode *ip, off_t start, off_t end) {
    int error = ilock(ip);
    if (error == 0) {
        error = pages_clean(ip, start, end);
        iunlock(ip);
    }
    return error;
}

int pages_sync(struct inode *ip, off_t start, off_t end) {
    bool lost = false;
    if ((ip->dirty_pages > 0 || ip->lost_page) && ilock(ip) == 0) {
        pages_clean(ip, start, end);
        lost = ip->lost_page;
        ip->lost_page = false;
        iunlock(ip);
    }
    int error = journal_commit(ip->volume->journal);
    return lost ? -EIO : error;
}

// When it returns, no earlier call still holds an inode: an unmount counts on that.
int pages_clean_all(void) {
    static struct sleeplock one_at_a_time;
    int error = 0;
    sleep_lock(&one_at_a_time, SLEEP_LOCK);
    struct inode *ip;
    for (size_t place = 0; (ip = inode_next_dirty(&place)) != NULL; iput(ip)) {
        error = pages_clean_file(ip, 0, FILE_SIZE_MAX) < 0 ? -EIO : error;
    }
    sleep_unlock(&one_at_a_time);
    return error;
}
