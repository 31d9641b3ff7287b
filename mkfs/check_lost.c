// The pass of fsck that deals with inodes that are in use but have no name.
#include <sys/stat.h>

#include "alloc.h"
#include "check.h"
#include "report.h"

#define LOST_NAME        "lost+found"
#define LOST_PERMISSIONS 0700 // what lands there may have been kept private by its old directory

static bool is_nameless(const struct check *check, uint32_t number) {
    return check->facts[number].mode != 0 && check->facts[number].names == 0;
}

static bool has_free_inode(const struct check *check) {
    uint32_t number = check->image->super.inodes;
    while (number > MINIX_ROOT_INODE && check->facts[number].mode != 0) {
        number--;
    }
    return number > MINIX_ROOT_INODE;
}

// Finds or makes /lost+found. If that cannot be done, the root serves.
static void open_shelter(struct check *check, struct inode *shelter) {
    struct image *image = check->image;
    struct dir_entry entry;
    struct inode made;
    inode_load(image, MINIX_ROOT_INODE, shelter);
    dir_find(image, shelter, LOST_NAME, &entry);
    if (entry.inode != 0) {
        if (entry.slot >= DIR_DOT_SLOTS && S_ISDIR(check->facts[entry.inode].mode)) {
            inode_load(image, entry.inode, shelter);
        }
    } else if (has_free_inode(check) && alloc_spare_zones(image) > 0 &&
               dir_make(image, shelter, entry.slot, LOST_NAME, LOST_PERMISSIONS, &made)) {
        check->facts[made.number] = (struct facts){.mode = made.disk.mode, .links = 2};
        check_subtree(check, MINIX_ROOT_INODE, LOST_NAME, made.number);
        *shelter = made;
    }
}

static bool adopt(struct check *check, uint32_t number) {
    struct image *image = check->image;
    struct inode shelter;
    struct dir_entry entry;
    char name[sizeof "#4294967295.4294967295"];
    image->needs_check = true;
    alloc_step(image);
    open_shelter(check, &shelter);
    snprintf(name, sizeof name, "#%u", number);
    for (unsigned copy = 1; dir_find(image, &shelter, name, &entry) && entry.inode != 0; copy++) {
        snprintf(name, sizeof name, "#%u.%u", number, copy);
    }
    char repair[sizeof "named /" LOST_NAME "/" + sizeof name];
    snprintf(repair, sizeof repair, "named /%s%s",
             shelter.number == MINIX_ROOT_INODE ? "" : LOST_NAME "/", name);
    bool named =
        entry.slot >= DIR_DOT_SLOTS && dir_write(image, &shelter, entry.slot, name, number);
    check_problem(check, named ? repair : "left, for lack of room",
                  "inode %u is in use but has no name", number);
    if (named) {
        check->facts[number].damaged = false; // its path has just been told
        check_subtree(check, shelter.number, name, number);
    }
    return named;
}

// The top of the nameless tree that holds a directory, or a directory in its loop.
static uint32_t find_top(const struct check *check, uint32_t number) {
    for (uint32_t steps = 0; steps < check->image->super.inodes; steps++) {
        uint32_t holder = check->facts[number].holder;
        if (holder == 0 || !is_nameless(check, holder)) {
            break;
        }
        number = holder;
    }
    return number;
}

// After a power cut an orphan is no fault, and freeing it is part of recovery.
static void free_orphan(struct check *check, uint32_t number) {
    struct inode inode;
    if (check->image->may_have_orphans) {
        check->orphans++;
    } else {
        check_problem(check, "freed", "inode %u has no links but was not freed", number);
    }
    inode_load(check->image, number, &inode);
    inode_free(check->image, &inode);
    check->facts[number].mode = 0;
}

bool check_lost(struct check *check) {
    uint32_t last = check->image->super.inodes;
    // Directories go first, since they may hold the names of the rest.
    for (uint32_t number = MINIX_ROOT_INODE + 1; number <= last; number++) {
        const struct facts *facts = &check->facts[number];
        while (S_ISDIR(facts->mode) && facts->links > 0 && is_nameless(check, number)) {
            if (!adopt(check, find_top(check, number))) {
                return false;
            }
        }
    }
    for (uint32_t number = MINIX_ROOT_INODE + 1; number <= last; number++) {
        if (is_nameless(check, number) && check->facts[number].links == 0) {
            free_orphan(check, number);
        }
    }
    for (uint32_t number = MINIX_ROOT_INODE + 1; number <= last; number++) {
        if (is_nameless(check, number) && !adopt(check, number)) {
            return false;
        }
    }
    return true;
}
