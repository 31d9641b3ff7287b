// The pass of fsck that reads directories. It keeps a queue, so depth is no limit.
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "alloc.h"
#include "check.h"
#include "report.h"

#define PATH_SHOWN_MAX 512

static const char *const dot_names[DIR_DOT_SLOTS] = {".", ".."};

struct path {
    char text[PATH_SHOWN_MAX];
};

// The path of `name` in a directory that has been reached. A long one loses its start.
static const char *path_of(const struct check *check, uint32_t dir, const char *name,
                           struct path *path) {
    char *start = path->text + sizeof path->text - 1;
    *start = '\0';
    for (;; name = check->facts[dir].name, dir = check->facts[dir].parent) {
        char shown[sizeof "\\000" * DIR_NAME_MAX];
        size_t length = strlen(printable(name, shown, sizeof shown));
        if ((size_t)(start - path->text) < length + sizeof "...") {
            return memcpy(start - strlen("..."), "...", strlen("..."));
        }
        start = memcpy(start - length, shown, length);
        *--start = '/';
        if (dir == MINIX_ROOT_INODE) {
            return start;
        }
    }
}

static bool is_directory(const struct check *check, uint32_t number) {
    return number <= check->image->super.inodes && S_ISDIR(check->facts[number].mode);
}

// Calls `visit` for each entry of each directory that has links.
static void for_each_entry(struct check *check,
                           void (*visit)(struct check *, uint32_t, const struct dir_entry *)) {
    for (uint32_t number = MINIX_ROOT_INODE; number <= check->image->super.inodes; number++) {
        if (is_directory(check, number) && check->facts[number].links > 0) {
            struct inode dir;
            struct dir_list list;
            inode_load(check->image, number, &dir);
            dir_list(check->image, &dir, &list);
            for (size_t i = 0; i < list.count; i++) {
                visit(check, number, &list.entries[i]);
            }
            free(list.entries);
        }
    }
}

static void note_dot_dot(struct check *check, uint32_t dir, const struct dir_entry *entry) {
    if (entry->slot == 1 && entry->inode != dir && strcmp(entry->name, "..") == 0) {
        check->facts[dir].dot_dot = entry->inode;
    }
}

static void note_holder(struct check *check, uint32_t dir, const struct dir_entry *entry) {
    if (is_directory(check, entry->inode) && entry->inode != dir && name_is_legal(entry->name)) {
        struct facts *child = &check->facts[entry->inode];
        if (child->holder == 0 || child->dot_dot == dir) {
            child->holder = dir;
        }
    }
}

// What is wrong with an entry, or NULL. `previous` is the last name kept, in sorted order.
static const char *judge(const struct check *check, uint32_t dir, const struct dir_entry *entry,
                         const char *previous) {
    if (!name_is_legal(entry->name)) {
        return "is an illegal name";
    }
    if (entry->inode > check->image->super.inodes) {
        return "names an inode past the end of the list";
    }
    const struct facts *facts = &check->facts[entry->inode];
    if (facts->mode == 0) {
        return "names a free inode";
    }
    if (strcmp(entry->name, previous) == 0) {
        return "is a duplicate name";
    }
    bool belongs_elsewhere =
        facts->holder != 0 && facts->holder != dir && facts->holder == facts->dot_dot;
    if (S_ISDIR(facts->mode) && (facts->parent != 0 || belongs_elsewhere)) {
        return "is a second name for a directory, or a loop";
    }
    return facts->names >= INODE_LINKS_MAX ? "is one link too many" : NULL;
}

static void count_name(struct check *check, uint32_t dir, const char *name, uint32_t number) {
    struct facts *facts = &check->facts[number];
    facts->names++;
    if (S_ISDIR(facts->mode)) {
        facts->parent = dir;
        facts->name = copy_text(name);
    }
    if (facts->damaged) {
        struct path path;
        check_say(check, "inode %u is %s\n", number, path_of(check, dir, name, &path));
    }
}

// The kernel stops reading a directory at a hole.
static void check_holes(struct check *check, struct inode *dir) {
    struct image *image = check->image;
    uint32_t holes = 0;
    bool has_room = true;
    for (uint32_t index = 0; index < inode_blocks(dir) && has_room; index++) {
        uint32_t zone = 0;
        if (inode_find_zone(image, dir, index, &zone) && zone == 0) {
            if (holes++ == 0) {
                check_problem(check, "filled", "inode %u is a directory with a hole", dir->number);
            }
            has_room =
                dir_write(image, dir, index * (BLOCK_SIZE / entry_size(&image->super)), "", 0);
            alloc_step(image);
        }
    }
}

// Makes a dot entry right. A name that stood in its slot is moved to the end.
static void check_dot(struct check *check, struct inode *dir, uint32_t slot, uint32_t wanted) {
    struct image *image = check->image;
    struct dir_entry entry;
    struct path path;
    check->facts[wanted].names++;
    dir_read(image, dir, slot, &entry);
    bool is_there = entry.inode != 0 && strcmp(entry.name, dot_names[slot]) == 0;
    if (is_there && entry.inode == wanted) {
        return;
    }
    check_problem(check, "corrected", "%s %s", path_of(check, dir->number, dot_names[slot], &path),
                  is_there ? "names the wrong inode" : "is missing");
    // A name that leads where the dot entry should is that entry, garbled.
    if (entry.inode != 0 && entry.inode != wanted && name_is_legal(entry.name)) {
        uint32_t end = dir->disk.size / entry_size(&image->super);
        dir_write(image, dir, end > DIR_DOT_SLOTS ? end : DIR_DOT_SLOTS, entry.name, entry.inode);
    }
    dir_write(image, dir, slot, dot_names[slot], wanted);
    alloc_step(image);
}

// Adds the subdirectories to the queue, whose new length it returns.
static size_t check_directory(struct check *check, uint32_t number, uint32_t *queue,
                              size_t length) {
    struct inode dir;
    struct dir_list list;
    inode_load(check->image, number, &dir);
    check_holes(check, &dir);
    check_dot(check, &dir, 0, number);
    check_dot(check, &dir, 1, check->facts[number].parent);
    dir_list(check->image, &dir, &list);
    const char *previous = "";
    for (size_t i = 0; i < list.count; i++) {
        const struct dir_entry *entry = &list.entries[i];
        if (entry->slot < DIR_DOT_SLOTS) {
            continue;
        }
        const char *fault = judge(check, number, entry, previous);
        if (fault != NULL) {
            struct path path;
            check_problem(check, "removed", "%s (inode %u) %s",
                          path_of(check, number, entry->name, &path), entry->inode, fault);
            dir_write(check->image, &dir, entry->slot, "", 0);
            image_step(check->image);
            continue;
        }
        previous = entry->name;
        count_name(check, number, entry->name, entry->inode);
        if (is_directory(check, entry->inode)) {
            queue[length++] = entry->inode;
        }
    }
    free(list.entries);
    return length;
}

static void walk(struct check *check, uint32_t top) {
    uint32_t *queue = resize(NULL, check->image->super.inodes, sizeof *queue);
    queue[0] = top;
    for (size_t next = 0, length = 1; next < length; next++) {
        length = check_directory(check, queue[next], queue, length);
    }
    free(queue);
}

void check_subtree(struct check *check, uint32_t parent, const char *name, uint32_t top) {
    count_name(check, parent, name, top);
    if (is_directory(check, top)) {
        walk(check, top);
    }
}

void check_tree(struct check *check) {
    for_each_entry(check, note_dot_dot);
    for_each_entry(check, note_holder);
    check->facts[MINIX_ROOT_INODE].parent = MINIX_ROOT_INODE;
    walk(check, MINIX_ROOT_INODE);
}
