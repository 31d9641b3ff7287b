// Making a call and judging it, and the calls of iget and iput. See calls.h.
#include "labs/inodes/calls.h"

#include <stdio.h>

#include "abi/errno.h"
#include "core/panic.h"
#include "labs/inodes/disk.h"
#include "labs/inodes/table.h"
#include "labs/runner/bare/bare.h"

#define STEPS_IN_A_CALL 200000

void tell(const char *format, ...) {
    char text[TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (running->number == 0) {
        scenario_tell("%s", text);
    } else {
        scenario_tell("process %d: %s", running->number, text);
    }
}

static void start_counting(void) {
    running->sleeps = 0;
    bare_allow(STEPS_IN_A_CALL);
}

void call_begin(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(running->call, sizeof running->call, format, arguments);
    va_end(arguments);
    tell("%s", running->call);
    start_counting();
}

static void check_nothing_is_held(void) {
    const char *rule = TASK_SAYS("Whether it fails or not, a call gives back every lock and "
                                 "buffer that it took");
    CHECK(bare_locks_held() == 0, rule, "returns with a spinlock held");
    CHECK(running->buffer == NULL, rule, "returns with a buffer held");
    CHECK(running->inodes_locked == 0, rule, "returns with an inode locked");
    CHECK(running->directory_lock_of == NULL, rule, "returns with the directory_lock held");
    CHECK(running->operation == NULL,
          TASK_SAYS("Every operation that journal_begin has begun must be ended"),
          "returns inside one");
}

void call_end(void) {
    check_nothing_is_held();
    if (running->number == 0) {
        compare_all();
    }
    running->call[0] = '\0';
}

void expect_result(int result, int wanted, const char *rule) {
    CHECK(result == wanted, rule, "returns %s, and not %s", result_in_words(result),
          result_in_words(wanted));
}

bool expect_failure_passed_on(int result) {
    if (disk_state.failure == 0) {
        return false;
    }
    CHECK(result == disk_state.failure, PASS_ERRORS_ON,
          "returns %s after %s has failed, and not %s", result_in_words(result),
          disk_state.failed_function, result_in_words(disk_state.failure));
    return true;
}

// iget.

// Calls iget, and checks what holds even if other processes run meanwhile.
static int checked_iget(struct model_file *file, struct inode **out) {
    *out = NULL;
    int result = iget(file->volume, file->number, out);
    CHECK(running->sleeps == 0, TASK_SAYS("It does not lock the inode or read it"), "does");
    if (result != 0) {
        return result;
    }

    const char *rule = TASK_SAYS("iget adds one reference to the inode's entry, and stores that "
                                 "entry in *out");
    struct model_file *wanted = file->mounted != NULL ? file->mounted : file;
    struct inode *ip = *out;
    CHECK(ip != NULL && table_entry_at(ip) == ip, rule, "stores no entry there");
    CHECK(ip->volume == wanted->volume && ip->number == wanted->number,
          file->mounted != NULL ? TASK_SAYS("Uses the root of that volume instead") : rule,
          "gives an entry that does not hold %s", wanted->path);
    wanted->references++;
    CHECK(running->number != 0 || ip->references == wanted->references, rule,
          "leaves %s with references = %d, and not %d", wanted->path, ip->references,
          wanted->references);
    return 0;
}

struct inode *call_iget(struct model_file *file) {
    struct inode *old = find_in_table(file->volume, file->number);
    bool was_loaded = old != NULL && old->loaded;
    struct inode *first_free = table_entry_at(inode_table.free_list.next);
    bool must_fail = file->references == 0 && inode_table_is_full();

    call_begin("iget(%s)", file->path);
    struct inode *ip;
    int result = checked_iget(file, &ip);
    expect_result(result, must_fail ? -ENFILE : 0,
                  TASK_SAYS("An entry must leave the free list, but inode_table_is_full | Fails "
                            "with ENFILE"));
    if (result == 0 && old == NULL) {
        CHECK(ip == first_free && !ip->loaded,
              TASK_SAYS("Takes the entry at the head of the free list, and gives it to "
                        "assign_entry"),
              "%s", ip != first_free ? "takes another" : "leaves it marked as loaded");
    } else if (result == 0 && file->mounted == NULL) {
        CHECK(ip == old && ip->loaded == was_loaded,
              TASK_SAYS("Uses that entry, with its contents as they are"), "%s",
              ip != old ? "takes another entry" : "changes `loaded`");
    }
    call_end();
    return result == 0 ? ip : NULL;
}

struct inode *hold(struct model_file *file) {
    start_counting();
    if (file->mounted != NULL) {
        file->references++;
        return idup(file->mounted->volume->mounted_on);
    }
    struct inode *ip;
    int result = checked_iget(file, &ip);
    CHECK(result == 0, NULL, "gives %s for iget(%s), though the table has room",
          result_in_words(result), file->path);
    return ip;
}

void mount_volume(struct model_file *root, struct model_file *mount_point) {
    struct volume *volume = root->volume;
    volume->root = hold(root);
    if (mount_point != NULL) {
        volume->mounted_on = hold(mount_point);
        volume->mounted_on->mounted = volume;
        mount_point->mounted = root;
        root->mounted_on = mount_point;
    }
}

// iput.

void let_go(struct inode *ip) {
    start_counting();
    model_file_of(ip)->references--;
    iput(ip);
}

// What can be said of iput only if no other process has run.
static void check_lone_iput(const struct inode *ip, int references_before, bool had_work) {
    CHECK(ip->references == references_before - 1, TASK_SAYS("iput takes one reference away"),
          "takes `references` from %d to %d", references_before, ip->references);
    CHECK(had_work || running->sleeps == 0,
          TASK_SAYS("If there is none, or the reference is not the last, iput does not lock the "
                    "inode or sleep"),
          "does");
    table_check_free_list();
    if (ip->references == 0) {
        const struct list *list = &inode_table.free_list;
        CHECK(&ip->free_link == (ip->loaded ? list->prev : list->next),
              TASK_SAYS("An entry that loses its last reference goes to the tail of the free list "
                        "if it is loaded, and otherwise to the head"),
              "does not put it at the %s", ip->loaded ? "tail" : "head");
    }
}

void call_iput(struct inode *ip) {
    struct model_file *file = model_file_of(ip);
    int references = ip->references;
    bool was_loaded = ip->loaded;
    bool has_work = references == 1 && ip->loaded && (ip->disk.links == 0 || ip->accessed);

    call_begin("iput(%s)", file->path);
    let_go(ip);
    if (running->number == 0) {
        check_lone_iput(ip, references, has_work);
        CHECK(ip->loaded == was_loaded || file->is_freed || has_work, NULL,
              "changes `loaded`, though the entry's contents are still good");
    }
    call_end();
}

void read_file(struct inode *ip) {
    struct model_file *file = model_file_of(ip);
    tell("%s is read", file->path);
    ASSERT(ilock(ip) == 0);
    inode_accessed(ip);
    file->inode.atime = ip->disk.atime;
    iunlock(ip);
}
