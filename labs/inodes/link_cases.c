// The tests of steps 6 and 7: link and unlink, on the files of tree.c. They do not call namei.
#include "abi/errno.h"
#include "core/panic.h"
#include "fs/name/link.h"
#include "fs/name/unlink.h"
#include "labs/inodes/disk.h"
#include "labs/inodes/name_calls.h"
#include "labs/inodes/table.h"
#include "labs/inodes/tree.h"
#include "lib/string.h"
#include "tests/host/test.h"

#define OPEN_FILES 4

#define REPORTS_PARENT                                                                             \
    TASK_SAYS("A parent that has only EMPTY_DIRECTORY_LINKS links, or fewer, has none to lose: "   \
              "count_removal reports that with volume_damaged")

// What namei would give for a name in a directory. A slash may end the name.
static struct path_component component_in(struct model_file *dir, const char *name) {
    struct path_component last = {.directory = hold(dir), .descriptor = NO_DESCRIPTOR};
    size_t length = strlen(name);
    last.slash_follows = name[length - 1] == '/';
    if (last.slash_follows) {
        length--;
    }
    string_copy(last.name, name, length + 1);
    return last;
}

static void add_link(struct model_file *file, struct model_file *dir, const char *name) {
    tick();
    struct path_component last = component_in(dir, name);
    struct inode *ip = hold(file);
    call_link(ip, &last);
    release_found(&last, ip);
}

static void remove_link(struct model_file *dir, const char *name, bool is_rmdir) {
    tick();
    struct path_component last = component_in(dir, name);
    call_unlink(&last, is_rmdir);
    release_found(&last, NULL);
}

static void link_paths(const char *file, const char *dir, const char *name) {
    add_link(file_at(file), file_at(dir), name);
}

// Keeps a file open, and takes its links away without the help of unlink.
static void open_without_links(const char *path) {
    struct model_file *file = file_at(path);
    scenario_tell("%s is open, and has no links", path);
    struct inode *ip = hold(file);
    ASSERT(ilock(ip) == 0);
    ip->disk.links = 0;
    set_link_count(file, 0);
    iunlock(ip);
}

// Step 6.

TEST(link_adds_names) {
    make_tree();
    link_paths("/usr/bin/ls", "/tmp", "new");
    link_paths("/usr/bin/ls", "/usr/bin", "new");
    link_paths("/links/near", "/tmp", "symlink");
    link_paths("/tmp/fifo", "/full", "new");
    link_paths("/mnt/data/fourteen_bytes", "/mnt", "new");
    link_paths("/usr/common", "/tmp", "common");
}

TEST(link_fails_where_it_should) {
    make_tree();
    link_paths("/usr/bin/ls", "/tmp", "anns");
    link_paths("/usr/bin/ls", "/mnt/data", "new");
    link_paths("/usr/bin", "/tmp", "new");
    link_paths("/tmp", "/tmp", "new");
    link_paths("/usr/popular", "/tmp", "last");
    link_paths("/usr/popular", "/tmp", "more");
    link_paths("/mnt/data/cd/song", "/mnt/data/cd", "new");
    open_without_links("/ann/diary");
    link_paths("/ann/diary", "/full", "new");
    open_without_links("/tmp/empty");
    link_paths("/usr/bin/ls", "/tmp/empty", "new");
}

TEST(link_waits_for_blocks_that_a_commit_will_free) {
    make_tree();
    disk_state.commits_needed = chance_between(3, 20);
    scenario_tell("alloc gives -EAGAIN %d times", disk_state.commits_needed);
    link_paths("/usr/bin/ls", "/full", "new");
}

TEST(link_passes_each_failure_on) {
    static const char *const directories[] = {"/usr/bin", "/tmp", "/full"};
    make_tree();
    for (int i = 0; i < COUNT_OF(directories); i++) {
        met_failure = true;
        for (int n = 1; met_failure; n++) {
            fail_disk_at(n);
            link_paths("/ann/diary", directories[i], "new");
        }
    }
}

static void begin_changes(int number) {
    make_tree();
}

static void step_link(void) {
    static const char *const names[] = {"new", "new", "other", "...", "..x", "l", "slash/"};
    set_user(draw_user());
    struct model_file *dir = draw_directory();
    add_link(draw_file(), dir, chance_below(5) == 0 ? draw_name(dir) : ONE_OF(names));
}

TEST(link_keeps_the_rules_in_drawn_scenarios) {
    scenarios_run((struct scenarios){15, 120, begin_changes, step_link, NULL});
}

// Step 7.

TEST(unlink_removes_names_and_frees_files) {
    make_tree();
    remove_link(file_at("/usr/bin"), "list", false);
    remove_link(file_at("/usr/bin"), "ls", false);
    remove_link(file_at("/links"), "bin", false);
    remove_link(file_at("/usr"), "popular", false);
    remove_link(file_at("/usr"), "..x", false);

    struct inode *open_file = call_iget(file_at("/ann/diary"));
    remove_link(file_at("/ann"), "diary", false);
    call_iput(open_file);
}

TEST(unlink_removes_empty_directories) {
    make_tree();
    remove_link(file_at("/tmp"), "outer", true);
    remove_link(file_at("/tmp/outer"), "inner", true);
    remove_link(file_at("/tmp"), "outer/", true);
    remove_link(file_at("/usr"), "...", true);
}

TEST(unlink_fails_where_it_should) {
    static const char *const names[] = {".", "..", "nothing", "mnt", "usr"};
    make_tree();
    for (int i = 0; i < COUNT_OF(names); i++) {
        remove_link(file_at("/"), names[i], false);
        remove_link(file_at("/"), names[i], true);
    }
    remove_link(file_at("/tmp/empty"), ".", true);
    remove_link(file_at("/tmp"), "empty", false);
    remove_link(file_at("/tmp"), "fifo", true);
    remove_link(file_at("/usr"), "bin", true);
    remove_link(file_at("/links"), "bin", true);
}

// The file is kept open, so that no failure comes while it is freed. iput could not report that.
static void remove_with_failures(const char *dir, const char *name, bool is_rmdir) {
    struct inode *ip = hold(model_find(file_at(dir), name));
    met_failure = true;
    for (int n = 1; met_failure; n++) {
        fail_disk_at(n);
        remove_link(file_at(dir), name, is_rmdir);
    }
    call_iput(ip);
}

TEST(unlink_passes_each_failure_on) {
    make_tree();
    remove_with_failures("/usr/bin", "ls", false);
    remove_with_failures("/ann", "diary", false);
    remove_with_failures("/tmp", "empty", true);

    struct path_component last = component_in(file_at("/tmp"), "fifo");
    fill_table_at(1);
    call_unlink(&last, false);
}

static void remove_from_damaged_parent(int number) {
    int links = EMPTY_DIRECTORY_LINKS - number;
    make_tree();
    struct model_file *parent = file_at("/tmp/outer");
    set_link_count(parent, links);
    disk_state.is_damaged = true;
    struct path_component last = component_in(parent, "inner");
    call_begin("unlink(\"inner\" in /tmp/outer, whose link count is %d, is_rmdir)", links);
    expect_result(unlink(&last, true), -EUCLEAN, REPORTS_PARENT);
    CHECK(disk_state.damage_reports > 0, REPORTS_PARENT, "does not call it");
    call_end();
}

TEST(unlink_reports_a_parent_with_too_few_links) {
    scenarios_run(
        (struct scenarios){EMPTY_DIRECTORY_LINKS, 0, remove_from_damaged_parent, NULL, NULL});
}

// rename calls count_removal too, so unlink cannot do a part of its work for it.
static void count_removal_alone(const char *dir_path, const char *name) {
    const char *rule = TASK_SAYS("A directory loses all of its links, and its parent loses one. "
                                 "Any other file loses one link");
    struct path_component last = component_in(file_at(dir_path), name);
    struct model_file *file = model_find(file_at(dir_path), name);
    struct lock_set locks;
    struct dir_slot slot;
    struct inode *ip;
    call_begin("count_removal(%s, %s)", dir_path, file->path);
    lock_set_begin(&locks, file->volume);
    ASSERT(lock_set_search(&locks, &last, &slot) == 0);
    ASSERT(lock_for_removal(&locks, &last, &slot, &ip) == 0);
    ASSERT(journal_begin(file->volume->journal) == 0);
    ASSERT(dir_set(last.directory, slot.offset, "", 0) == 0);
    int result = lock_set_end_operation(&locks, count_removal(last.directory, ip));

    if (disk_state.is_damaged) {
        expect_result(result, -EUCLEAN, REPORTS_PARENT);
        CHECK(disk_state.damage_reports > 0, REPORTS_PARENT, "does not call it");
    } else {
        expect_result(result, 0, rule);
        model_unlink(file_at(dir_path), name);
    }
    compare_file(file, rule);
    compare_file(file_at(dir_path), rule);
    lock_set_release(&locks);
    call_end();
}

TEST(unlink_leaves_the_link_counts_to_count_removal) {
    make_tree();
    count_removal_alone("/usr/bin", "ls");
    count_removal_alone("/tmp", "empty");

    scenario_tell("/ann has 258 links, and /ann/empty has 5, though it is empty");
    set_link_count(file_at("/ann"), 258);
    set_link_count(file_at("/ann/empty"), 5);
    count_removal_alone("/ann", "empty");

    disk_state.is_damaged = true;
    for (int links = EMPTY_DIRECTORY_LINKS; links > 0; links--) {
        scenario_tell("the link count of /tmp/outer is %d", links);
        set_link_count(file_at("/tmp/outer"), links);
        table_make_stale();
        disk_state.damage_reports = 0;
        count_removal_alone("/tmp/outer", "inner");
    }
}

// Some files are open when they are removed, and some of those are directories that are used again.
static void step_unlink(void) {
    static struct inode *open_files[OPEN_FILES];
    set_user(draw_user());
    struct model_file *dir = draw_directory();
    const char *name = draw_name(dir);
    struct model_file *file = model_find(dir, name);

    // The ".." of a removed directory may name one that has been freed.
    struct inode *displaced = NULL;
    if (file != NULL && !file->is_freed && chance_below(4) == 0) {
        struct inode **place = &open_files[chance_below(OPEN_FILES)];
        displaced = *place;
        *place = call_iget(file);
    }

    bool is_directory = file != NULL && S_ISDIR(file->inode.mode);
    bool is_mistaken = chance_below(4) == 0;
    remove_link(dir, name, is_directory != is_mistaken);

    // This comes last, since it may free `dir`.
    if (displaced != NULL) {
        call_iput(displaced);
    }
}

TEST(unlink_keeps_the_rules_in_drawn_scenarios) {
    scenarios_run((struct scenarios){12, 200, begin_changes, step_unlink, NULL});
}
