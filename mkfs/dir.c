#include "dir.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "alloc.h"
#include "report.h"

// A walk over the slots of a directory.
struct scan {
    struct image *image;
    const struct inode *dir;
    uint32_t slot; // the next one
    bool loaded;   // `block` holds the slot before it
    bool failed;
    uint8_t block[BLOCK_SIZE];
};

bool name_is_dot(const char *name) {
    return strcmp(name, ".") == 0 || strcmp(name, "..") == 0;
}

bool name_is_legal(const char *name) {
    return name[0] != '\0' && strchr(name, '/') == NULL && !name_is_dot(name);
}

// False at the end, or with `failed` set.
static bool scan_next(struct scan *scan, struct dir_entry *entry) {
    uint32_t size = entry_size(&scan->image->super);
    if (scan->slot >= scan->dir->disk.size / size) {
        return false;
    }
    if (inode_blocks(scan->dir) > scan->image->super.zones) {
        scan->failed = !inode_damaged(scan->image, scan->dir->number, "is larger than the disk");
        return false;
    }
    uint32_t offset = scan->slot * size;
    if ((offset % BLOCK_SIZE == 0 || !scan->loaded) &&
        !inode_read(scan->image, scan->dir, offset / BLOCK_SIZE, scan->block)) {
        scan->failed = true;
        return false;
    }
    scan->loaded = true;
    const uint8_t *bytes = scan->block + offset % BLOCK_SIZE;
    entry->slot = scan->slot++;
    const struct super *super = &scan->image->super;
    entry->inode = entry_number(super, bytes);
    memcpy(entry->name, entry_name(super, bytes), super->name_length);
    entry->name[super->name_length] = '\0';
    return true;
}

static int compare_entries(const void *left, const void *right) {
    const struct dir_entry *a = left;
    const struct dir_entry *b = right;
    int order = strcmp(a->name, b->name);
    return order != 0 ? order : (a->slot > b->slot) - (a->slot < b->slot);
}

bool dir_list(struct image *image, const struct inode *dir, struct dir_list *list) {
    struct scan scan = {.image = image, .dir = dir};
    struct dir_entry entry = {0};
    size_t room = 0;
    *list = (struct dir_list){0};
    while (scan_next(&scan, &entry)) {
        if (entry.inode == 0) {
            continue;
        }
        if (list->count == room) {
            room = 2 * room + DIR_DOT_SLOTS;
            list->entries = resize(list->entries, room, sizeof entry);
        }
        list->entries[list->count++] = entry;
    }
    if (scan.failed) {
        free(list->entries);
        *list = (struct dir_list){0};
    } else if (list->count > 0) {
        qsort(list->entries, list->count, sizeof entry, compare_entries);
    }
    return !scan.failed;
}

bool dir_read(struct image *image, const struct inode *dir, uint32_t slot,
              struct dir_entry *entry) {
    struct scan scan = {.image = image, .dir = dir, .slot = slot};
    *entry = (struct dir_entry){.slot = slot};
    return scan_next(&scan, entry) || !scan.failed;
}

bool dir_find(struct image *image, const struct inode *dir, const char *name,
              struct dir_entry *entry) {
    struct scan scan = {.image = image, .dir = dir};
    uint32_t vacant = dir->disk.size / entry_size(&image->super);
    while (scan_next(&scan, entry)) {
        if (entry->inode != 0 && strcmp(entry->name, name) == 0) {
            return true;
        }
        if (entry->inode == 0 && entry->slot < vacant) {
            vacant = entry->slot;
        }
    }
    *entry = (struct dir_entry){.slot = vacant};
    return !scan.failed;
}

bool dir_write(struct image *image, struct inode *dir, uint32_t slot, const char *name,
               uint32_t number) {
    uint32_t size = entry_size(&image->super);
    uint32_t offset = slot * size;
    uint32_t zone = 0;
    uint8_t bytes[BLOCK_SIZE] = {0};
    if (!inode_find_zone(image, dir, offset / BLOCK_SIZE, &zone)) {
        return false;
    }
    if (zone == 0) {
        if (!inode_add_zone(image, dir, offset / BLOCK_SIZE, &zone)) {
            return false;
        }
        image_write(image, zone, 0, bytes, BLOCK_SIZE);
    }
    entry_fill(&image->super, bytes, name, number);
    image_write(image, zone, offset % BLOCK_SIZE, bytes, size);
    if (dir->disk.size < offset + size) {
        dir->disk.size = offset + size;
    }
    inode_store(image, dir);
    return true;
}

bool dir_make(struct image *image, struct inode *parent, uint32_t slot, const char *name,
              uint16_t permissions, struct inode *dir) {
    if (parent->disk.links >= INODE_LINKS_MAX) {
        return report(name, "its parent has too many subdirectories");
    }
    alloc_step(image);
    if (!inode_create(image, S_IFDIR | permissions, dir)) {
        return false;
    }
    if (!dir_write(image, dir, 0, ".", dir->number) ||
        !dir_write(image, dir, 1, "..", parent->number) ||
        !dir_write(image, parent, slot, name, dir->number)) {
        inode_free(image, dir);
        return false;
    }
    dir->disk.links = 2;
    parent->disk.links++;
    parent->disk.mtime = dir->disk.mtime;
    parent->disk.ctime = dir->disk.mtime;
    inode_store(image, dir);
    inode_store(image, parent);
    return true;
}
