// The tests of steps 4 and 5: namei, on the files of tree.c.
#include <stdio.h>
#include <string.h>

#include "labs/inodes/name_calls.h"
#include "labs/inodes/tree.h"
#include "tests/host/test.h"

static void look_up_from(struct model_file *start, const char *path, enum namei_mode mode) {
    struct inode *start_ip = hold(start);
    struct path_component last;
    struct inode *ip;
    if (call_namei(start_ip, path, mode, &last, &ip) == 0) {
        release_found(&last, ip);
    }
    let_go(start_ip);
}

// Tries a path in each mode.
static void look_up(const char *start, const char *path) {
    for (enum namei_mode mode = FOLLOW; mode <= PARENT_ONLY; mode++) {
        look_up_from(file_at(start), path, mode);
    }
}

static void append(char *path, const char *text) {
    size_t used = strlen(path);
    snprintf(path + used, PATH_MAX - used, "%s", text);
}

TEST(namei_follows_plain_paths) {
    make_tree();
    look_up("/", "usr");
    look_up("/", "usr/bin/ls");
    look_up("/usr", "bin/list");
    look_up("/tmp", "/usr//bin/");
    look_up("/usr", "./bin/../bin/.");
    look_up("/usr", "/");
    look_up("/", "/mnt/data/cd/song");
}

TEST(namei_fails_where_it_should) {
    make_tree();
    look_up("/", "usr/nothing");
    look_up("/", "usr/nothing/ls");
    look_up("/", "usr/bin/ls/more");
    look_up("/", "usr/bin/ls/");
    look_up("/usr/bin/ls", "more");
    look_up("/usr", "");
    set_user(BOB);
    look_up("/", "ann/diary");
}

TEST(namei_follows_symbolic_links) {
    make_tree();
    look_up("/", "links/near");
    look_up("/", "links/far");
    look_up("/", "links/twice/ls");
    look_up("/", "links/dangling");
    look_up("/", "links/loop");
}

TEST(namei_takes_the_longest_paths) {
    make_tree();
    char path[PATH_MAX] = "";
    while (strlen(path) < PATH_MAX - sizeof "./bin/ls") {
        append(path, "./");
    }
    append(path, "bin/ls");
    look_up("/usr", path);

    strcpy(path, "");
    for (int i = 0; i <= SYMLOOP_MAX; i++) {
        append(path, "links/top/");
        look_up("/", path);
    }
}

// Each read fails in turn, and then the table is full at each iget in turn.
static void look_up_with_failures(const char *start, const char *path) {
    void (*const arrangements[])(int n) = {fail_disk_at, fill_table_at};
    struct inode *start_ip = hold(file_at(start));
    for (int i = 0; i < COUNT_OF(arrangements); i++) {
        met_failure = true;
        for (int n = 1; met_failure; n++) {
            arrangements[i](n);
            struct path_component last;
            struct inode *ip;
            if (call_namei(start_ip, path, FOLLOW, &last, &ip) == 0) {
                release_found(&last, ip);
            }
        }
    }
    let_go(start_ip);
}

TEST(namei_passes_each_failure_on) {
    make_tree();
    look_up_with_failures("/tmp", "/usr/bin/ls");
    look_up_with_failures("/usr", "bin/nothing");
    look_up_with_failures("/", "links/twice/list");
}

// Drawn paths.

static bool may_go_up; // through a mount point or a process's root, which is step 5
static struct model_file *root;

// Where a name leads, as a guide for drawing the next. A wrong guess only makes a path that fails.
static struct model_file *guess_file(struct model_file *dir, const char *name) {
    if (strcmp(name, "..") == 0 && dir == root) {
        return dir;
    }
    if (strcmp(name, "..") == 0 && dir->mounted_on != NULL) {
        dir = dir->mounted_on;
    }
    struct model_file *file = model_find(dir, name);
    if (file == NULL) {
        return dir;
    }
    if (file->target != NULL) {
        return file_at(chance_below(2) == 0 ? "/usr" : "/usr/bin");
    }
    return file->mounted != NULL ? file->mounted : file;
}

static void draw_path(struct model_file *start, char *path) {
    struct model_file *dir = start;
    strcpy(path, "");
    if (chance_below(3) == 0) {
        append(path, "/");
        dir = root;
    }
    for (int left = chance_between(1, 6); left > 0; left--) {
        bool goes_up = may_go_up && chance_below(3) == 0;
        const char *name = goes_up ? ".." : draw_name(dir);
        if (strcmp(name, "..") == 0 && !may_go_up) {
            name = ".";
        }
        append(path, name);
        if (chance_below(30) == 0) {
            append(path, "x"); // which may make the name too long
        }
        dir = guess_file(dir, name);
        if (!S_ISDIR(dir->inode.mode) && chance_below(4) != 0) {
            left = 1;
        }
        if (left > 1 || chance_below(6) == 0) {
            append(path, chance_below(8) == 0 ? "//" : "/");
        }
    }
}

static void begin_paths(int number) {
    make_tree();
}

static void step_path(void) {
    // Without step 5, a process's root must be one from which no link can lead upwards.
    static const char *const plain_roots[] = {"/", "/", "/", "/usr", "/tmp/outer"};
    root = may_go_up && chance_below(2) == 0 ? draw_directory() : file_at(ONE_OF(plain_roots));
    set_root(root);
    set_user(draw_user());

    struct model_file *start = chance_below(4) == 0 ? root : draw_directory();
    char path[PATH_MAX];
    draw_path(start, path);
    look_up_from(start, path, (enum namei_mode)chance_between(FOLLOW, PARENT_ONLY));
}

TEST(namei_follows_drawn_paths) {
    scenarios_run((struct scenarios){12, 250, begin_paths, step_path, NULL});
}

TEST(up_through_mount_points) {
    make_tree();
    look_up("/", "..");
    look_up("/", "mnt/..");
    look_up("/mnt/data", "..");
    look_up("/mnt/data/cd", "../../../usr/bin");
    look_up_with_failures("/mnt/data/cd", "../../../usr");
}

TEST(up_to_the_root_of_a_process) {
    make_tree();
    set_root(file_at("/usr"));
    look_up("/usr", "..");
    look_up("/usr/bin", "../../../bin/ls");
    look_up("/usr", ".../..");
    set_root(file_at("/mnt"));
    look_up("/mnt/data/cd", "../../../data");

    // This process's root has had a disk mounted on it.
    set_root(file_at("the directory under /mnt"));
    look_up("/mnt/data", "../../data");
}

TEST(up_along_drawn_paths) {
    may_go_up = true;
    scenarios_run((struct scenarios){12, 250, begin_paths, step_path, NULL});
}
