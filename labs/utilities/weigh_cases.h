// The cases for weigh. This is a part of check.c.
#pragma once

#include "drawn_trees.h"
#include "launch.h"

#define DEPTH_MAX    12
#define FILES_MAX    17000
#define LARGE_FOLDER 4200 // entries
#define SMALL_FOLDER 50
#define INODES_MAX   65536
#define INODE_STEP   1024

static long files, bytes; // made since the last line of `weights`
static char weights[TEXT_MAX];

static void add_file(const char *path) {
    int fd = create(path);
    int size = draw(0, 3) == 0 ? 0 : draw(1, 90000);
    ftruncate(fd, size);
    close(fd);
    files++;
    bytes += size;
}

static void add_tree(const char *path, int depth) {
    mkdir(path, 0755);
    char **names =
        WORDS("plain", ".hidden", "..more", "with space", "a-name-of-thirty-letters-or-so");
    for (int i = 0, folder = draw(0, 4); i < 5; i++) {
        char below[PATH_MAX];
        snprintf(below, sizeof below, "%s/%s", path, names[i]);
        if (i == folder && depth > 0) {
            add_tree(below, depth - 1);
        } else {
            add_file(below);
        }
    }
}

static void add_weight(const char *path) {
    APPEND(weights, "%ld %ld %s\n", bytes, files, path);
    files = bytes = 0;
}

// The files are sparse, so they take no room.
static void weigh_large_files(void) {
    weights[0] = '\0';
    mkdir("large", 0755);
    mkdir("large/in", 0755);
    for (int i = draw(3, 5); i > 0; i--) {
        long size = FILE_SIZE_MAX - draw(0, 1) * draw(0, 90000);
        int fd = create(text_of("large/in/%d", i));
        EXPECT(ftruncate(fd, size) == 0, "the check cannot make a file of %ld bytes", size);
        close(fd);
        files++;
        bytes += size;
    }
    TRYING(TASK_SAYS("the total size in bytes of the regular files"), "each has about 2 GiB");
    APPEND(weights, "%ld %ld large/in\n", bytes, files);
    add_weight("large");
    run(WORDS("weigh", "large/in", "large"), 0, weights, NULL);
}

// The path that is given is padded with ./ until the deepest file's just fits in PATH_MAX.
static void weigh_long_paths(void) {
    static char given[PATH_MAX];
    static char path[PATH_MAX];
    char name[NAME_MAX + 1] = "";
    memset(name, 'n', NAME_MAX);
    size_t length = PATH_MAX - 1 - DEPTH_MAX * (NAME_MAX + 1);
    while (strlen(given) + NAME_MAX < length) {
        APPEND(given, "./");
    }
    APPEND(given, "%s", name);
    given[length] = '\0';
    APPEND(path, "%s", given);
    for (int depth = 0; depth < DEPTH_MAX; depth++) {
        mkdir(path, 0755);
        APPEND(path, "/%s", name);
    }
    add_file(path);
    weights[0] = '\0';
    APPEND(weights, "%ld %ld %s\n", bytes, files, path);
    add_weight(given);
    TRYING(TASK_SAYS("is at most 12 directories deep, and has no path longer than PATH_MAX"),
           "a file lies 12 deep, with names of %d letters and a path of %zu", NAME_MAX,
           strlen(path));
    run(WORDS("weigh", path, given), 0, weights, NULL);
}

static void weigh_many_paths(void) {
    static char *words[302] = {"weigh"};
    weights[0] = '\0';
    close(create("-%s"));
    for (int i = 1; i <= 300; i++) {
        words[i] = i % 2 ? "empty" : "./-%s";
        APPEND(weights, "0 %d %s\n", i % 2 == 0, words[i]);
    }
    TRYING(TASK_SAYS("takes one or more paths, and prints a line for each"), "there are 300");
    run(words, 0, weights, NULL);
}

// Among a directory's entries these names are left out, but a path may end in one.
static void weigh_dots(void) {
    weights[0] = '\0';
    add_tree("dots", 0);
    mkdir("dots/in", 0755);
    char **words = WORDS("weigh", "dots/.", "dots/in/..", "./dots//");
    for (char **path = words + 1; *path != NULL; path++) {
        APPEND(weights, "%ld %ld %s\n", bytes, files, *path);
    }
    files = bytes = 0;
    TRYING(TASK_SAYS("the regular files at or below it"), "each path names one directory");
    run(words, 0, weights, NULL);

    // The check's own files of output lie here too, and are empty until weigh prints.
    mkdir("dots/in/here", 0755);
    chdir("dots/in/here");
    add_file("file");
    files += 2;
    weights[0] = '\0';
    APPEND(weights, "%ld %ld .\n", bytes, files);
    run(WORDS("weigh", "."), 0, weights, NULL);
    weights[0] = '\0';
    add_weight("..");
    run(WORDS("weigh", ".."), 0, weights, NULL);
    chdir("../../..");
}

static void check_weigh(void) {
    add_file("file");
    add_weight("file");
    mkdir("empty", 0755);
    add_weight("empty");
    add_tree("flat", 0);
    add_weight("flat");
    add_tree("deep", draw(8, 11));
    add_weight("deep/");
    run(WORDS("weigh", "file", "empty", "flat", "deep/"), 0, weights, NULL);
    run(WORDS("weigh"), 2, "", "usage");
    weigh_large_files();
    weigh_long_paths();
    weigh_many_paths();
    weigh_dots();
    weigh_drawn_trees(false);
}

// The names in such a directory can be listed, but not examined. A weigh that enters each
// directory cannot enter this one, so it may name the directory in place of them all.
static void expect_entries_named(int folder, int count) {
    char path[32];
    bool names_an_entry = false;
    for (int i = 0; i < count; i++) {
        snprintf(path, sizeof path, "faults/d%d/f%d", folder, i);
        names_an_entry |= is_named(path);
    }
    if (!names_an_entry) {
        expect_named(text_of("faults/d%d", folder));
        return;
    }
    for (int i = 0; i < count; i++) {
        snprintf(path, sizeof path, "faults/d%d/f%d", folder, i);
        expect_named(path);
    }
}

// Each kind of fault comes several times, in one tree and among the paths, with files between.
static void weigh_past_many_faults(void) {
    const mode_t modes[] = {0444, 0, 0755, 0111};
    int first = draw(0, 3);
    int count = draw(3, 5);
    char path[32];
    weights[0] = '\0';
    files = bytes = 0;
    mkdir("faults", 0755);
    for (int folder = 0; folder < 8; folder++) {
        mode_t mode = modes[(first + folder) % 4];
        mkdir(text_of("faults/d%d", folder), 0755);
        for (int i = 0; i < count; i++) {
            snprintf(path, sizeof path, "faults/d%d/f%d", folder, i);
            if (mode == 0755) {
                add_file(path);
            } else {
                close(create(path));
            }
        }
        chmod(text_of("faults/d%d", folder), mode);
        dprintf(STDOUT_FILENO, "faults/d%d has mode %03o and %d files\n", folder, mode, count);
        add_file(text_of("faults/f%d", folder));
    }
    APPEND(weights, "0 0 gone1\n%ld %ld faults\n", bytes, files);
    APPEND(weights, "0 0 faults/f0/below\n0 0 gone2\n");
    add_weight("faults");
    TRYING(TASK_SAYS("go on without it"),
           "three paths lead nowhere, and faults has directories of the modes 444, 000 and 111");
    run(WORDS("weigh", "gone1", "faults", "faults/f0/below", "gone2", "faults"), 1, weights, NULL);
    expect_named("gone1");
    expect_named("faults/f0/below");
    expect_named("gone2");
    for (int folder = 0; folder < 8; folder++) {
        mode_t mode = modes[(first + folder) % 4];
        if (mode == 0444) {
            expect_entries_named(folder, count);
        } else if (mode != 0755) {
            expect_named(text_of("faults/d%d", folder));
        }
    }

    // A byte that counts the faults is 0 again after 256.
    static char *words[258] = {"weigh"};
    weights[0] = '\0';
    for (int i = 1; i <= 256; i++) {
        words[i] = "gone";
        add_weight("gone");
    }
    TRYING(TASK_SAYS("exit with 1 in the end"), "256 paths lead nowhere");
    run(words, 1, weights, "gone");
}

static void weigh_past_faults(void) {
    setuid(STUDENT);
    mkdir("own", 0755);
    chdir("own");
    add_tree("open", 1);
    mkdir("open/shut", 0);
    add_file("open/after");
    add_weight("open");
    run(WORDS("weigh", "open"), 1, weights, "open/shut");
    weights[0] = '\0';
    add_weight("nothing");
    add_file("file");
    add_weight("file");
    run(WORDS("weigh", "nothing", "file"), 1, weights, "nothing");
    add_tree("unsearchable", 0);
    chmod("unsearchable", 0444);
    run(WORDS("weigh", "unsearchable"), 1, "0 0 unsearchable\n", "unsearchable");
    run(WORDS("weigh", "", "nothing/more"), 1, "0 0 \n0 0 nothing/more\n", "nothing/more");
    weigh_drawn_trees(true);
    weigh_past_many_faults();

    // Each fault, and each path that is given, is a chance to leave a descriptor open.
    static char *words[44] = {"weigh", "many"};
    weights[0] = '\0';
    files = bytes = 0;
    mkdir("many", 0755);
    for (int i = 0; i < 40; i++) {
        mkdir(text_of("many/%d", i), 0755);
        close(create(text_of("many/%d/unseen", i)));
        chmod(text_of("many/%d", i), i % 8 == 0 ? 0 : 0444);
    }
    add_tree("many/last", DEPTH_MAX - 2);
    add_weight("many");
    mkdir("bare", 0755);
    for (int i = 0; i < 40; i++) {
        words[2 + i] = "bare";
        add_weight("bare");
    }
    is_short_of_descriptors = true;
    TRYING(TASK_SAYS("go on without it"), "many/0 to many/39 cannot be searched");
    run(words, 1, weights, "many/39");
}

// Makes twins/FOLDER, whose files all have a second name in other/FOLDER.
static void add_linked_files(int folder, int count) {
    char path[32];
    char other[32];
    mkdir(text_of("twins/%d", folder), 0755);
    mkdir(text_of("other/%d", folder), 0755);
    for (int i = 0; i < count; i++) {
        snprintf(path, sizeof path, "twins/%d/%d", folder, i);
        snprintf(other, sizeof other, "other/%d/%d", folder, i);
        if (i == 0) {
            add_file(path);
        } else { // this is quicker
            mknod(path, S_IFREG | 0644, 0);
            files++;
        }
        EXPECT(link(path, other) == 0, "the check cannot make %s", other);
    }
}

// Most second names lie outside the tree, which saves time, and weigh must remember those files all
// the same. In each folder one file has a third name beside it, and one has a third far away.
static void weigh_many_linked_files(void) {
    weights[0] = '\0';
    mkdir("twins", 0755);
    mkdir("other", 0755);
    int folders = 1 + (FILES_MAX - LARGE_FOLDER) / SMALL_FOLDER;
    for (int folder = 0; folder < folders; folder++) {
        add_linked_files(folder, folder == 0 ? LARGE_FOLDER : SMALL_FOLDER);
    }
    for (int folder = 0; folder < folders; folder++) {
        link(text_of("twins/%d/0", folder), text_of("twins/%d/near", folder));
        link(text_of("twins/%d/1", folder), text_of("twins/%d/far", folders - 1 - folder));
    }
    TRYING(TASK_SAYS("A file with several names counts once in each line"),
           "each of %d files has several names, in twins or elsewhere", FILES_MAX);
    add_weight("twins");
    run(WORDS("weigh", "twins"), 0, weights, NULL);
}

// The numbers of names, and then of lines, go past what a byte holds.
static void weigh_many_names(void) {
    static char *words[259] = {"weigh"};
    char path[32];
    mkdir("names", 0755);
    for (int names = 256; names <= 257; names++) {
        add_file(text_of("names/%d", names));
        for (int i = 1; i < names; i++) {
            snprintf(path, sizeof path, "names/%d-%d", names, i);
            link(text_of("names/%d", names), path);
        }
    }
    TRYING(TASK_SAYS("A file with several names counts once in each line"),
           "names holds one file with 256 names, and one with 257");
    weights[0] = '\0';
    add_weight("names");
    run(WORDS("weigh", "names"), 0, weights, NULL);

    // Nothing of one line may be left over for a later one, however much later.
    weights[0] = '\0';
    truncate("names/256", 1);
    truncate("names/257", 1);
    for (int line = 1; line <= 257; line++) {
        bool is_file = line == 1 || line >= 256;
        words[line] = "odd/fifo";
        if (is_file) {
            words[line] = line == 256 ? "names/256" : "names/257";
        }
        APPEND(weights, "%d %d %s\n", is_file, is_file, words[line]);
    }
    TRYING(TASK_SAYS("A file with several names counts once in each line"),
           "of 257 paths, the first and the last two are files with several names");
    run(words, 0, weights, NULL);
}

// Gives a file a size, and two more names in the directory `numbers`.
static void add_to_numbers(const char *path) {
    add_file(path);
    link(path, text_of("numbers/%d", (int)files));
    link(path, text_of("numbers/%d-again", (int)files));
}

// The kernel gives out the lowest free inode, so to reach the highest this uses them all. Files
// that are made INODE_STEP apart have numbers that are alike in their low bits.
static void weigh_high_inode_numbers(void) {
    char path[32];
    int made;
    mkdir("numbers", 0755);
    for (int folder = 0; folder <= INODES_MAX / FILES_MAX; folder++) {
        mkdir(text_of("fill%d", folder), 0755);
    }
    for (made = 0; made < INODES_MAX; made++) {
        if (made == FILES_MAX) {
            TRYING(TASK_SAYS("a tree has up to 17,000 files"), "they are all in one directory");
            snprintf(weights, sizeof weights, "%ld %d fill0\n", bytes, made);
            run(WORDS("weigh", "fill0"), 0, weights, NULL);
        }
        snprintf(path, sizeof path, "fill%d/%d", made / FILES_MAX, made);
        if (mknod(path, S_IFREG | 0644, 0) != 0) {
            break;
        }
        if (made % INODE_STEP == 0) {
            add_to_numbers(path);
        }
    }

    // The last file has the highest number.
    int last = made - 1;
    snprintf(path, sizeof path, "fill%d/%d", last / FILES_MAX, last);
    if (last % INODE_STEP != 0) {
        add_to_numbers(path);
    }
    struct stat highest = {0};
    stat(path, &highest);
    TRYING(TASK_SAYS("A file with several names counts once in each line"),
           "each file has two names in numbers, and their inode numbers go up to %d",
           (int)highest.st_ino);
    snprintf(weights, sizeof weights, "%ld %ld numbers\n", bytes, files);
    add_weight("numbers");
    run(WORDS("weigh", "numbers", "numbers"), 0, weights, NULL);
}

static void check_links(void) {
    await_child(start_child(weigh_past_faults));
    add_tree("odd", 1);
    symlink("/bin/sh", "odd/to-file");
    symlink("/etc", "odd/to-folder");
    symlink("nowhere", "odd/dangling");
    mkfifo("odd/fifo", 0644);
    add_weight("odd");
    add_weight("odd/to-folder");
    add_weight("odd/to-file");
    add_weight("odd/dangling");
    add_weight("odd/fifo");
    add_weight("/dev");
    run(WORDS("weigh", "odd", "odd/to-folder", "odd/to-file", "odd/dangling", "odd/fifo", "/dev"),
        0, weights, NULL);

    weigh_many_names();
    weigh_many_linked_files();

    weights[0] = '\0';
    mkdir("wide", 0755);
    for (int i = 0; i < LARGE_FOLDER; i++) {
        mkdir(text_of("wide/%d", i), 0755);
        close(create(text_of("wide/%d/file", i)));
        files++;
    }
    TRYING(TASK_SAYS("however many directories there are"), "wide has %d, each with a file",
           LARGE_FOLDER);
    add_weight("wide");
    is_short_of_descriptors = true;
    run(WORDS("weigh", "wide"), 0, weights, NULL);
    is_short_of_descriptors = false;

    weigh_high_inode_numbers(); // this comes last, as it leaves no inode free
}
