// A new image file, built under another name and renamed last, so that a failure or a kill at any
// moment leaves the path as it was.
#pragma once

#include "disk.h"

struct draft {
    struct disk disk;
    char *name;
    char *target;
};

// Makes a locked file of zeros. `old` describes the file at `path`, which the caller has locked, or
// is NULL if there is none. Whether it fails, with a message, or not, draft_end must follow.
bool draft_begin(struct draft *draft, const char *path, uint64_t blocks, const struct stat *old);

// If `ok`, puts the draft, which is flushed, in its place; or else removes it. Returns whether it
// is in place. The caller closes the disk.
bool draft_end(struct draft *draft, bool ok);
