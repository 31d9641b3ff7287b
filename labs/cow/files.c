// Files on the host. See files.h.
#include "labs/cow/files.h"

#include <string.h>

#include "abi/errno.h"
#include "fs/inode/pages.h"
#include "labs/cow/machine.h"
#include "labs/runner/bare/bare.h"
#include "mm/mapped_file.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define FILES_MAX 32

struct host_file host_files[FILES_MAX];
int host_file_count;

struct host_file *file_create(void) {
    assert_true(host_file_count < FILES_MAX);
    struct host_file *file = &host_files[host_file_count++];
    for (int index = 0; index < FILE_PAGES; index++) {
        for (size_t i = 0; i < PAGE_SIZE; i++) {
            file->disk[index][i] = (uint8_t)chance_between(1, UINT8_MAX);
        }
    }
    return file;
}

void file_take_page_away(struct host_file *file, int index, bool discard) {
    if (file->pages[index] == NULL) {
        return;
    }
    spin_lock(&memory_lock);
    unmap_file_page(&file->inode, (uint32_t)index);
    if (file->dirty[index]) {
        memcpy(file->disk[index], file->pages[index], PAGE_SIZE);
        file->dirty[index] = false;
    }
    if (discard) {
        page_release_locked(file->pages[index]);
        file->pages[index] = NULL;
    }
    spin_unlock(&memory_lock);
}

static struct host_file *file_of(const struct inode *ip, const char *function) {
    for (int i = 0; i < host_file_count; i++) {
        if (ip == &host_files[i].inode) {
            return &host_files[i];
        }
    }
    misuse(NULL, "%s is given %p, which is no inode", function, (const void *)ip);
}

void *pages_find(const struct inode *ip, uint32_t index) {
    require_lock("pages_find");
    if (index >= FILE_PAGES) {
        return NULL;
    }
    return file_of(ip, "pages_find")->pages[index];
}

int pages_get(struct inode *ip, uint32_t index, bool to_write, void **page) {
    static const int errors[] = {-EIO, -ENXIO, -ENOSPC, -ENOMEM};
    struct host_file *file = file_of(ip, "pages_get");
    may_sleep("pages_get");
    if (index >= FILE_PAGES) {
        return -ENXIO;
    }
    if (must_fail("the read of a file's page", ONE_OF(errors))) {
        return kernel_call.failed_error;
    }

    if (file->pages[index] == NULL) {
        file->pages[index] = memcpy(take_frame(), file->disk[index], PAGE_SIZE);
    }
    if (to_write) {
        file->dirty[index] = true;
    }
    *page = file->pages[index];
    page_dup(*page);
    return 0;
}

// Dirty pages can stay as they are until a test takes them away.
int pages_clean_file(struct inode *ip, off_t start, off_t end) {
    return 0;
}

int pages_sync(struct inode *ip, off_t start, off_t end) {
    return 0;
}

struct inode *idup(struct inode *ip) {
    file_of(ip, "idup")->inode.references++;
    return ip;
}

void iput(struct inode *ip) {
    if (bare_locks_held() > 0) {
        misuse(NULL, "iput may sleep, but is called with a spinlock held");
    }
    if (ip != NULL) {
        file_of(ip, "iput")->inode.references--;
    }
}
