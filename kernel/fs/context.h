// The file system's part of the u area (Bach, section 6.1). Only its own process changes it.
#pragma once

#include "core/task.h"
#include "fs/file.h"

struct fs_context {
    struct inode *directory; // where relative paths start
    struct inode *root;
    mode_t umask;
    off_t file_limit;
    struct file *files[OPEN_MAX];
    bool close_on_exec[OPEN_MAX];
};

extern struct fs_context fs_contexts[PROC_MAX];

static inline struct fs_context *this_context(void) {
    return &fs_contexts[this_task()->slot];
}

// For the first process. Takes over the reference, and opens descriptors 0, 1 and 2 on the console,
// which needs no file in /dev.
void context_start(struct inode *root);

// Gives a new task a copy of the running one's.
void context_inherit(const struct task *child);

// Closes every file, and lets go of both directories. May sleep.
void context_release(void);
