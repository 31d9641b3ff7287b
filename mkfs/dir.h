// Directories. A function that returns false has said why.
#pragma once

#include "inode.h"

#define DIR_NAME_MAX  MINIX3_NAME_MAX
#define DIR_DOT_SLOTS 2 // "." and ".." come first

struct dir_entry {
    uint32_t slot;
    uint32_t inode; // 0 if the slot is free
    char name[DIR_NAME_MAX + 1];
};

// The entries in use, sorted by name and then by slot. The caller frees `entries`.
struct dir_list {
    struct dir_entry *entries;
    size_t count;
};

bool name_is_dot(const char *name);

// Whether a name could have been made through the kernel. "." and ".." could not.
bool name_is_legal(const char *name);

// Leaves the list empty if it fails.
bool dir_list(struct image *image, const struct inode *dir, struct dir_list *list);

// Reads one slot. A slot past the end is free.
bool dir_read(struct image *image, const struct inode *dir, uint32_t slot, struct dir_entry *entry);

// If there is no such name, entry->inode is 0 and entry->slot is the place for it.
bool dir_find(struct image *image, const struct inode *dir, const char *name,
              struct dir_entry *entry);

// Writes a slot, growing the directory if need be, and stores `dir`. Link counts are the caller's.
bool dir_write(struct image *image, struct inode *dir, uint32_t slot, const char *name,
               uint32_t number);

// Makes a directory `name` at `slot` of `parent`.
bool dir_make(struct image *image, struct inode *parent, uint32_t slot, const char *name,
              uint16_t permissions, struct inode *dir);
