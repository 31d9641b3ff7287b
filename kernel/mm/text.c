#include "mm/text.h"

#include "abi/errno.h"
#include "core/page.h"
#include "fs/content.h"
#include "lib/math.h"
#include "lib/string.h"

#define KEPT_PAGES 4093
#define SPREAD     97 // so that programs of up to this many pages do not compete for entries

// A page has one possible entry, and takes it from whichever page had it. An inode's version names
// one state of one file, so an entry cannot go stale.
static struct kept {
    uint64_t version;
    uintptr_t address;
    void *page; // NULL if the entry is free
} kept[KEPT_PAGES];

int text_open(struct text *text, struct inode *ip) {
    if (__atomic_load_n(&ip->writers, __ATOMIC_RELAXED) > 0) {
        return -ETXTBSY;
    }
    text->inode = ip;
    text_copy(text, text);
    return 0;
}

void text_copy(struct text *to, const struct text *from) {
    *to = *from;
    __atomic_add_fetch(&idup(to->inode)->runners, 1, __ATOMIC_RELAXED);
}

void text_close(struct text *text) {
    if (text->inode != NULL) {
        __atomic_sub_fetch(&text->inode->runners, 1, __ATOMIC_RELAXED);
        iput(text->inode);
        text->inode = NULL;
    }
}

static int read_page(struct inode *ip, const struct elf_segment *segment, uintptr_t address,
                     uint8_t *page) {
    uintptr_t start = max(address, segment->address);
    size_t size = min(address + PAGE_SIZE, segment->address + segment->file_size) - start;
    off_t offset = (off_t)(segment->file_offset + start - segment->address);
    memset(page, 0, PAGE_SIZE);
    if (ilock(ip) < 0) {
        return -EIO;
    }
    long got = inode_read_kernel(ip, page + start - address, offset, size);
    iunlock(ip);
    return got == (long)size ? 0 : -EIO;
}

static void discard(struct kept *entry) {
    page_drop(entry->page);
    entry->page = NULL;
    memory_stat.text_pages--;
}

int text_page(const struct text *text, const struct elf_segment *segment, uintptr_t address,
              void **page) {
    uint64_t version = text->inode->version;
    struct kept *entry = &kept[(version * SPREAD + address / PAGE_SIZE) % KEPT_PAGES];
    if (entry->page == NULL || entry->version != version || entry->address != address) {
        void *fresh = page_take();
        if (fresh == NULL) {
            return -ENOMEM;
        }
        spin_unlock(&memory_lock);
        int error = read_page(text->inode, segment, address, fresh);
        spin_lock(&memory_lock);
        if (error < 0) {
            page_drop(fresh);
            return error;
        }
        if (entry->page != NULL) {
            discard(entry);
        }
        *entry = (struct kept){version, address, fresh};
        memory_stat.text_pages++;
        memory_stat.pages_loaded++;
    }
    page_hold(entry->page);
    *page = entry->page;
    return 0;
}

unsigned text_trim(void) {
    unsigned freed = 0;
    for (struct kept *entry = kept; entry < kept + KEPT_PAGES; entry++) {
        if (entry->page != NULL && !page_is_shared(entry->page)) {
            discard(entry);
            freed++;
        }
    }
    return freed;
}
