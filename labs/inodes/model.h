// The model: what the files and their names should be. A test makes its files here, which also
// writes them to the disk. After each step, the disk and the inode table must agree with the model.
#pragma once

#include "labs/inodes/machine.h"

#define NAMES_MAX 40 // in one directory

struct model_name {
    char text[NAME_MAX + 1];
    struct model_file *file;
};

struct model_file {
    char path[80]; // what messages call it: its first name
    struct volume *volume;
    uint32_t number;
    struct minix_inode inode; // its mode, links, owner, atime and ctime
    bool is_freed;
    int references; // that the test holds

    const char *target; // of a symbolic link

    // For a directory. Its names include "." and "..".
    struct model_name names[NAMES_MAX];
    int name_count;
    struct model_file *mounted;    // the root of the volume that is mounted on it
    struct model_file *mounted_on; // for such a root, that mount point
};

extern struct model_file model_files[];
extern int model_file_count;

// Each of these makes something before the kernel has looked at it.

// Makes a file with one link, that is in no directory.
struct model_file *make_inode(struct volume *volume, uint32_t number, mode_t mode, uid_t owner);

// Makes the root directory of a volume, which messages will call `path`.
struct model_file *make_root(struct volume *volume, const char *path);

// Makes a file of any type in a directory, with an inode number that is drawn.
struct model_file *make_file(struct model_file *dir, const char *name, mode_t mode, uid_t owner);

void make_symlink(struct model_file *dir, const char *name, const char *target);
void make_link(struct model_file *dir, const char *name, struct model_file *file);
void make_empty_slot(struct model_file *dir);
void set_link_count(struct model_file *file, int links);

// These change only the model, as the kernel should have changed the disk.
void model_link(struct model_file *file, struct model_file *dir, const char *name);
void model_unlink(struct model_file *dir, const char *name);

// Returns the file that has this name in a directory, or NULL. It crosses no mount point.
struct model_file *model_find(const struct model_file *dir, const char *name);

// Returns the file that an entry of the table holds. Fails the test if `ip` is no such entry.
struct model_file *model_file_of(const struct inode *ip);

// Fails the test, quoting `rule`, unless the file's inode and names are on the disk as they should
// be.
void compare_file(const struct model_file *file, const char *rule);

// Compares every file, and the inode table too. No call may be under way.
void compare_all(void);
