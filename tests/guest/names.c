// Directories, links, symbolic links and rename.
#include "suite.h"

static int entries_in(const char *path) {
    DIR *directory = opendir(path);
    int count = 0;
    while (directory && readdir(directory)) {
        count++;
    }
    CHECK(directory && closedir(directory) == 0);
    return count;
}

static ino_t inode_of(const char *path) {
    struct stat status;
    OK(stat(path, &status));
    return status.st_ino;
}

CASE(paths_may_have_dots_and_spare_slashes) {
    OK(mkdir("d//", 0777));
    put_file("d/f", "x");
    HOLDS(".//d/../d/./f", "x");
    EQUAL(inode_of("/../.."), inode_of("/"));
    EQUAL(inode_of("d/.."), inode_of("."));
    OK(unlink("d//f"));
    OK(rmdir("d/"));
}

CASE(every_call_walks_a_path_alike) {
    static char too_long[5000];
    for (size_t i = 0; i < sizeof too_long - 1; i++) {
        too_long[i] = "./"[i % 2];
    }
    put_file("f", "");
    OK(symlink("loop", "loop"));
    const char *paths[] = {"", "missing/x", "f/x", "f/../f", "loop/x", too_long};
    const int errors[] = {ENOENT, ENOENT, ENOTDIR, ENOTDIR, ELOOP, ENAMETOOLONG};
    struct stat status;
    struct statvfs room;
    for (size_t i = 0; i < COUNT(paths); i++) {
        FAILS(open(paths[i], O_RDONLY), errors[i]);
        FAILS(creat(paths[i], 0666), errors[i]);
        FAILS(stat(paths[i], &status), errors[i]);
        FAILS(lstat(paths[i], &status), errors[i]);
        FAILS(statvfs(paths[i], &room), errors[i]);
        FAILS(access(paths[i], F_OK), errors[i]);
        FAILS(truncate(paths[i], 0), errors[i]);
        FAILS(chmod(paths[i], 0), errors[i]);
        FAILS(chown(paths[i], -1, -1), errors[i]);
        FAILS(mkdir(paths[i], 0777), errors[i]);
        FAILS(mknod(paths[i], S_IFREG, 0), errors[i]);
        FAILS(rmdir(paths[i]), errors[i]);
        FAILS(unlink(paths[i]), errors[i]);
        FAILS(link(paths[i], "new"), errors[i]);
        FAILS(link("f", paths[i]), errors[i]);
        FAILS(symlink("f", paths[i]), errors[i]);
        FAILS(readlink(paths[i], (char[8]){0}, 8), errors[i]);
        FAILS(rename(paths[i], "new"), errors[i]);
        FAILS(rename("f", paths[i]), errors[i]);
        FAILS(chdir(paths[i]), errors[i]);
        FAILS(execl(paths[i], "x", NULL), errors[i]);
    }
}

CASE(a_final_slash_demands_a_directory) {
    put_file("f", "");
    OK(mkdir("d", 0777));
    OK(symlink("d", "to_d"));
    FAILS(open("f/", O_RDONLY), ENOTDIR);
    FAILS(unlink("f/"), ENOTDIR);
    FAILS(rename("f/", "g"), ENOTDIR);
    FAILS(rename("f", "g/"), ENOTDIR);
    FAILS(creat("new/", 0666), EISDIR);
    FAILS(link("f", "new/"), ENOENT);
    FAILS(symlink("f", "new/"), ENOENT);
    FAILS(mkdir("f/", 0777), EEXIST);
    FAILS(rmdir("to_d/"), ENOTDIR);
    FAILS(unlink("to_d/"), ENOTDIR);
    CHECK(S_ISDIR(stat_of("to_d/").st_mode));
    OK(rename("d/", "e/"));
}

#define SIXTY "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ01234567"

FUGUE_CASE(a_name_is_never_cut) {
    struct stat status;
    struct statvfs room;
    char target[8];
    put_file(SIXTY, "x");
    OK(symlink(SIXTY "8", "link"));
    const char *paths[] = {SIXTY "8", SIXTY "8/", SIXTY "8/f", "link/f"};
    for (size_t i = 0; i < COUNT(paths); i++) {
        const char *path = paths[i];
        FAILS(open(path, O_RDONLY), ENAMETOOLONG);
        FAILS(creat(path, 0666), ENAMETOOLONG);
        FAILS(lstat(path, &status), ENAMETOOLONG);
        FAILS(statvfs(path, &room), ENAMETOOLONG);
        FAILS(truncate(path, 0), ENAMETOOLONG);
        FAILS(chmod(path, 0), ENAMETOOLONG);
        FAILS(readlink(path, target, sizeof target), ENAMETOOLONG);
        FAILS(mkdir(path, 0777), ENAMETOOLONG);
        FAILS(rmdir(path), ENAMETOOLONG);
        FAILS(unlink(path), ENAMETOOLONG);
        FAILS(link(SIXTY, path), ENAMETOOLONG);
        FAILS(link(path, "new"), ENAMETOOLONG);
        FAILS(symlink("f", path), ENAMETOOLONG);
        FAILS(rename("link", path), ENAMETOOLONG);
        FAILS(rename(path, "new"), ENAMETOOLONG);
        FAILS(chdir(path), ENAMETOOLONG);
        FAILS(execl(path, path, NULL), ENAMETOOLONG);
    }
    HOLDS(SIXTY, "x");
    FAILS(access("abcdefghijklmn", F_OK), ENOENT);
    EQUAL(entries_in("."), 4);
    EQUAL(room_at(".").f_namemax, 60);
}

CASE(a_name_may_hold_any_byte_but_slash) {
    const char *names[] = {"\xff\x80", " ", "a\nb", "...", "..a", "-"};
    for (size_t i = 0; i < COUNT(names); i++) {
        put_file(names[i], names[i]);
    }
    for (size_t i = 0; i < COUNT(names); i++) {
        HOLDS(names[i], names[i]);
    }
    EQUAL(entries_in("."), COUNT(names) + 2);
}

CASE(mkdir_and_rmdir_refuse_what_they_must) {
    OK(mkdir("d", 0777));
    put_file("d/f", "");
    FAILS(mkdir("d", 0777), EEXIST);
    FAILS(mkdir("d/.", 0777), EEXIST);
    FAILS(mkdir("/", 0777), EEXIST);
    FAILS(rmdir("d"), ENOTEMPTY);
    FAILS(rmdir("d/f"), ENOTDIR);
    FAILS(rmdir("d/."), EINVAL);
    FAILS(rmdir("d/.."), ENOTEMPTY);
    FAILS(unlink("d"), EISDIR);
    FAILS(chdir("d/f"), ENOTDIR);
    OK(remove("d/f"));
    OK(remove("d"));
}

FUGUE_CASE(a_directory_counts_its_subdirectories) {
    OK(mkdir("a", 0777));
    OK(mkdir("b", 0777));
    OK(mkdir("a/x", 0777));
    OK(mkdir("b/y", 0777));
    EQUAL(stat_of(".").st_nlink, 4);
    OK(rename("a/x", "b/y"));
    CHECK(stat_of("a").st_nlink == 2 && stat_of("b").st_nlink == 3);
    OK(rename("b/y", "a"));
    CHECK(stat_of(".").st_nlink == 4 && stat_of("b").st_nlink == 2);
    OK(rmdir("a"));
    EQUAL(stat_of(".").st_nlink, 3);
}

CASE(nothing_can_be_made_in_a_removed_directory) {
    put_file("f", "");
    char outside[PATH_MAX];
    CHECK(getcwd(outside, sizeof outside - 2));
    memcpy(outside + strlen(outside), "/f", sizeof "/f");
    OK(mkdir("d", 0777));
    OK(chdir("d"));
    OK(rmdir("../d"));
    FAILS(creat("x", 0666), ENOENT);
    FAILS(mkdir("x", 0777), ENOENT);
    FAILS(symlink("y", "x"), ENOENT);
    FAILS(link(outside, "x"), ENOENT);
    FAILS(rename(outside, "x"), ENOENT);
    CHECK(!getcwd(outside, sizeof outside) && errno == ENOENT);
}

CASE(a_large_directory_lists_each_name_once_and_reuses_its_slots) {
    enum { NAMES = 600 };
    static char seen[NAMES];
    put_file("f", "");
    for (int i = 0; i < NAMES; i++) {
        OK(link("f", numbered("n", i)));
    }
    off_t size = stat_of(".").st_size;
    DIR *directory = opendir(".");
    for (struct dirent *entry; directory && (entry = readdir(directory));) {
        if (entry->d_name[0] == 'n') {
            seen[atoi(entry->d_name + 1)]++;
            OK(unlink(entry->d_name));
        }
    }
    CHECK(is_all(seen, NAMES, 1));
    for (int i = 0; i < NAMES / 2; i++) {
        OK(link("f", numbered("m", i)));
    }
    CHECK(stat_of(".").st_size <= size + 2 * (off_t)PAGE_SIZE);
    rewinddir(directory);
    CHECK(readdir(directory) && closedir(directory) == 0);
    EQUAL(entries_in("."), NAMES / 2 + 3);
}

FUGUE_CASE(a_new_file_gets_the_lowest_free_inode) {
    put_file("a", "");
    put_file("b", "");
    ino_t first = inode_of("a");
    sync();
    OK(unlink("a"));
    put_file("c", "");
    EQUAL(inode_of("c"), first);
}

CASE(links_are_one_file) {
    put_file("a", "old");
    OK(link("a", "b"));
    put_file("b", "new");
    CHECK(inode_of("a") == inode_of("b") && stat_of("a").st_nlink == 2);
    FAILS(link("a", "b"), EEXIST);
    FAILS(link(".", "c"), EPERM);
    OK(rename("a", "b")); // leaves both
    HOLDS("a", "new");
    OK(unlink("a"));
    FAILS(unlink("a"), ENOENT);
    EQUAL(stat_of("b").st_nlink, 1);
}

CASE(a_symbolic_link_is_relative_to_its_own_directory) {
    OK(mkdir("d", 0777));
    OK(mkdir("d/e", 0777));
    put_file("d/f", "inner");
    put_file("f", "outer");
    OK(symlink("f", "d/l"));
    OK(symlink("d/e", "deep"));
    OK(symlink("/dev", "d/absolute"));
    HOLDS("d/l", "inner");
    HOLDS("deep/../f", "inner");
    EQUAL(inode_of("d/absolute/null"), inode_of("/dev/null"));
}

CASE(some_calls_take_the_link_itself) {
    char target[8] = "-------";
    put_file("file", "x");
    OK(symlink("file", "l"));
    CHECK(S_ISLNK(stat_of("l").st_mode) && stat_of("l").st_size == 4);
    EQUAL(readlink("l", target, 2), 2);
    TEXT(target, "fi-----");
    FAILS(readlink("file", target, 8), EINVAL);
    FAILS(open("l", O_RDONLY | O_NOFOLLOW), ELOOP);
    OK(link("l", "twin"));
    OK(rename("twin", "moved"));
    OK(unlink("l"));
    EQUAL(readlink("moved", target, 8), 4);
    HOLDS("file", "x");
}

CASE(creating_through_a_dangling_link_makes_its_target) {
    OK(symlink("target", "l"));
    FAILS(open("l", O_RDONLY), ENOENT);
    FAILS(open("l", O_WRONLY | O_CREAT | O_EXCL, 0666), EEXIST);
    FAILS(mkdir("l", 0777), EEXIST);
    FAILS(symlink("", "empty"), ENOENT);
    put_file("l", "x");
    HOLDS("target", "x");
}

FUGUE_CASE(links_chain_sixteen_deep_and_hold_1023_bytes) {
    char name[1025] = "l0";
    put_file(name, "end");
    for (int i = 1; i <= 17; i++) {
        OK(symlink(name, numbered("l", i)));
        snprintf(name, sizeof name, "l%d", i);
    }
    HOLDS("l16", "end");
    FAILS(open("l17", O_RDONLY), ELOOP);
    memset(name, '/', 1024);
    name[1024] = '\0';
    FAILS(symlink(name, "long"), ENAMETOOLONG);
    OK(symlink(name + 1, "long"));
    EQUAL(inode_of("long/dev"), inode_of("/dev"));
    EQUAL(readlink("long", name, sizeof name), 1023);
}

CASE(rename_replaces_a_file_that_stays_open) {
    put_file("a", "new");
    put_file("b", "old");
    int fd = OK(open("b", O_RDONLY));
    OK(rename("a", "b"));
    OK(rename("b", "b"));
    FAILS(access("a", F_OK), ENOENT);
    HOLDS("b", "new");
    char text[4] = {0};
    EQUAL(read(fd, text, 3), 3);
    TEXT(text, "old");
}

CASE(a_moved_directory_has_a_new_parent) {
    OK(mkdir("a", 0777));
    OK(mkdir("b", 0777));
    ino_t parent = inode_of("b");
    OK(chdir("a"));
    OK(rename("../a", "../b/c"));
    EQUAL(inode_of(".."), parent);
}

CASE(rename_refuses_what_it_must) {
    OK(mkdir("d", 0777));
    OK(mkdir("d/e", 0777));
    OK(mkdir("d/e/g", 0777));
    OK(mkdir("empty", 0777));
    put_file("f", "");
    FAILS(rename("f", "empty"), EISDIR);
    FAILS(rename("empty", "f"), ENOTDIR);
    FAILS(rename("empty", "d"), ENOTEMPTY);
    FAILS(rename("d", "d/new"), EINVAL);
    FAILS(rename("d", "d/e/g/new"), EINVAL);
    FAILS(rename("d", "d/e/g"), EINVAL);
    FAILS(rename("d/e", "d"), ENOTEMPTY);
    FAILS(rename("d/e/g", "d"), ENOTEMPTY);
    FAILS(rename("d/.", "new"), EBUSY);
    FAILS(rename("empty", "d/.."), EBUSY);
    FAILS(rename("missing", "f"), ENOENT);
    OK(rename("d", "empty"));
}

static void replace_or_read(int number) {
    for (int i = 0; i < 150; i++) {
        if (number % 2 == 0) {
            put_file(numbered("draft", number), "whole");
            OK(rename(numbered("draft", number), "f"));
        } else {
            HOLDS("f", "whole");
        }
    }
}

CASE(a_reader_never_finds_a_replaced_name_missing) {
    put_file("f", "whole");
    in_parallel(4, replace_or_read);
}

static void move_into_each_other(int number) {
    for (int i = 0; i < 200; i++) {
        if (rename(number ? "a" : "b", number ? "b/a" : "a/b") == 0) {
            OK(rename(number ? "b/a" : "a/b", number ? "a" : "b"));
        }
    }
}

CASE(crossing_renames_neither_deadlock_nor_make_a_loop) {
    OK(mkdir("a", 0777));
    OK(mkdir("b", 0777));
    in_parallel(2, move_into_each_other);
    CHECK(inode_of("a/..") == inode_of(".") && inode_of("b/..") == inode_of("."));
}

static void claim_names(int number) {
    for (int i = 0; i < 60; i++) {
        int fd = open(numbered("n", i), O_WRONLY | O_CREAT | O_EXCL | O_APPEND, 0666);
        CHECK(fd >= 0 ? write(fd, &number, 1) == 1 && close(fd) == 0 : errno == EEXIST);
    }
}

CASE(an_exclusive_create_has_one_winner) {
    in_parallel(6, claim_names);
    for (int i = 0; i < 60; i++) {
        EQUAL(stat_of(numbered("n", i)).st_size, 1);
    }
    EQUAL(entries_in("."), 62);
}

// Any call may fail here. What counts is that all end, and that the tree can be taken down.
static void scramble(int number) {
    const char *paths[] = {"a", "b", "a/a", "a/b", "b/a", "b/b", "a/b/a", "a/../b", "b/a/../b"};
    srand(number + 1);
    for (int i = 0; i < 400; i++) {
        const char *one = paths[rand() % COUNT(paths)];
        const char *other = paths[rand() % COUNT(paths)];
        int choice = rand() % 8;
        int result = choice < 2    ? mkdir(one, 0777)
                     : choice < 4  ? rename(one, other)
                     : choice < 6  ? remove(one)
                     : choice == 6 ? link(one, other)
                                   : creat(one, 0666);
        CHECK(result >= 0 || (errno != EIO && errno != EUCLEAN));
        if (result > 0) {
            OK(close(result));
        }
    }
}

CASE(many_processes_scramble_one_small_tree) {
    in_parallel(6, scramble);
}
