// The files that the tests of namei, link and unlink use. See tree.h.
#include "labs/inodes/tree.h"

#include <stdio.h>

#include "core/panic.h"
#include "labs/inodes/disk.h"
#include "labs/inodes/name_calls.h"
#include "labs/inodes/table.h"
#include "lib/string.h"

#define TABLE_SIZE 24 // fewer than there are files, so that entries are reused

#define LONGEST_NAME "a_name_of_sixty_bytes_which_is_as_long_as_a_name_can_ever_be"

static struct model_file *directory(struct model_file *dir, const char *name, mode_t mode,
                                    uid_t owner) {
    return make_file(dir, name, S_IFDIR | mode, owner);
}

static struct model_file *regular(struct model_file *dir, const char *name, uid_t owner) {
    return make_file(dir, name, S_IFREG | 0644, owner);
}

static void make_usr(struct model_file *root) {
    struct model_file *usr = directory(root, "usr", 0755, 0);
    struct model_file *bin = directory(usr, "bin", 0755, 0);
    make_empty_slot(bin);
    struct model_file *ls = regular(bin, "ls", 0);
    make_link(bin, "list", ls);
    regular(usr, LONGEST_NAME, 0);

    // Their names only look like "." and "..".
    directory(usr, "...", 0777, 0);
    regular(usr, "..x", 0);
    regular(usr, ".x", 0);

    // Their link counts are at the edges. No test looks for their other names.
    set_link_count(regular(usr, "popular", 0), LINK_MAX - 1);
    set_link_count(regular(usr, "common", 0), 256);
}

static void make_homes(struct model_file *root) {
    struct model_file *ann = directory(root, "ann", 0700, ANN);
    regular(ann, "diary", ANN);
    directory(ann, "empty", 0755, ANN);

    // Others may write in this one, but not search it.
    struct model_file *bob = directory(root, "bob", 0766, BOB);
    regular(bob, "letter", BOB);

    struct model_file *tmp = directory(root, "tmp", S_ISVTX | 0777, 0);
    regular(tmp, "anns", ANN);
    make_file(tmp, "fifo", S_IFIFO | 0666, BOB);
    directory(tmp, "empty", 0755, BOB);
    directory(directory(tmp, "outer", 0777, ANN), "inner", 0777, ANN);

    // Its block has 16 entries, so another name needs a new block.
    struct model_file *full = directory(root, "full", 0777, 0);
    struct model_file *file = regular(full, "file", 0);
    while (full->name_count < 16) {
        char name[16];
        snprintf(name, sizeof name, "n%d", full->name_count);
        make_link(full, name, file);
    }
}

static void make_symlinks(struct model_file *root) {
    struct model_file *links = directory(root, "links", 0777, 0);
    regular(links, "file", 0);
    make_symlink(links, "near", "file");
    make_symlink(links, "far", "/usr/bin/ls");
    make_symlink(links, "bin", "/usr/bin");
    make_symlink(links, "up", "../usr/");
    make_symlink(links, "twice", "up/bin");
    make_symlink(links, "top", "/");
    make_symlink(links, "dangling", "/usr/nothing");
    make_symlink(links, "loop", "loop");
}

// The disk on /mnt has format 1, which cuts names to 14 bytes. The one on /mnt/data/cd is
// read-only.
static void make_mounts(struct model_file *root) {
    struct model_file *mnt = directory(root, "mnt", 0755, 0);
    regular(mnt, "covered", 0);

    struct model_file *second = make_root(new_volume(FORMAT_1), "/mnt");
    string_copy(mnt->path, "the directory under /mnt", sizeof mnt->path);
    struct model_file *data = directory(second, "data", 0777, 0);
    regular(data, "fourteen_bytes", ANN);
    make_symlink(data, "home", "/ann");
    struct model_file *cd = directory(data, "cd", 0755, 0);

    struct model_file *third = make_root(new_volume(FORMAT_2), "/mnt/data/cd");
    string_copy(cd->path, "the directory under /mnt/data/cd", sizeof cd->path);
    regular(third, "song", 0);
    directory(third, "empty", 0777, 0);
    make_read_only(third->volume);

    mount_volume(second, mnt);
    mount_volume(third, cd);
}

void make_tree(void) {
    table_build(TABLE_SIZE);
    struct model_file *root = make_root(new_volume(FORMAT_2), "/");
    make_usr(root);
    make_homes(root);
    make_symlinks(root);
    make_mounts(root);
    mount_volume(root, NULL);
    set_root(root);
}

struct model_file *file_at(const char *path) {
    for (int i = 0; i < model_file_count; i++) {
        if (strcmp(model_files[i].path, path) == 0) {
            return &model_files[i];
        }
    }
    panic("the tests have no file %s", path);
}

struct model_file *draw_file(void) {
    for (;;) {
        struct model_file *file = &model_files[chance_below(model_file_count)];
        if (!file->is_freed) {
            return file;
        }
    }
}

struct model_file *draw_directory(void) {
    for (;;) {
        struct model_file *file = draw_file();
        if (S_ISDIR(file->inode.mode)) {
            return file;
        }
    }
}

const char *draw_name(const struct model_file *dir) {
    static const char *const others[] = {"new", "l", "ls", "...", ".x", "fourteen_bytes"};
    if (dir->name_count == 0 || chance_below(6) == 0) {
        return ONE_OF(others);
    }
    return dir->names[chance_below(dir->name_count)].text;
}

uid_t draw_user(void) {
    static const uid_t users[] = {0, 0, ANN, BOB};
    return ONE_OF(users);
}
