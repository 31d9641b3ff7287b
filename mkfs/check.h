// Checking and repairing a file system. The passes run in the order of this file, and each may
// rely on what those before it have put right.
//
// A pass always repairs. If the image is open for reading only the repairs stay in memory, so
// `fsck -n` finds exactly what `fsck` would.
#pragma once

#include <stdio.h>

#include "dir.h"

// The exit statuses of fsck.
enum verdict {
    VERDICT_CLEAN = 0,
    VERDICT_REPAIRED = 1,
    VERDICT_DAMAGED = 4,
    VERDICT_UNREADABLE = 8
};

// What is known of one inode.
struct facts {
    uint16_t mode;
    uint16_t links; // as the inode has it
    uint32_t names; // entries that name it, in directories reached so far
    bool damaged;   // a pass has reported it by number, so its path is worth telling

    // For a directory.
    uint32_t dot_dot; // what its ".." says
    uint32_t holder;  // a directory that names it; the one that ".." says, if that one does
    uint32_t parent;  // 0 until it is reached
    char *name;
};

struct check {
    struct image *image;
    FILE *out;
    uint32_t problems;
    uint32_t orphans;
    struct facts *facts; // by inode number
    uint8_t *used_zones; // what the zone map should be
};

// Recovers, checks and repairs an image, and tells `out` about it unless that is NULL.
enum verdict check_image(struct image *image, FILE *out);

void check_say(struct check *check, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Counts a problem, and prints it with the `repair` that the caller is about to make.
void check_problem(struct check *check, const char *repair, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// Gives each inode a type that can be used.
void check_inodes(struct check *check);

// Leaves each file with blocks of its own, in the data area and inside its size.
void check_zones(struct check *check);

// Makes both maps agree with the inodes. From here on, zones and inodes can be allocated.
void check_maps(struct check *check);

// Makes the directories that the root leads to a tree, and counts names.
void check_tree(struct check *check);

// The same for the tree under `top`, which has just been given `name` in `parent`.
void check_subtree(struct check *check, uint32_t parent, const char *name, uint32_t top);

// Frees orphans, and names in /lost+found what else has no name. False if it had no room to.
bool check_lost(struct check *check);

void check_link_counts(struct check *check);
