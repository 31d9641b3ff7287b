// Calling namei, link and unlink, and judging them. See name_calls.h.
#include "labs/inodes/name_calls.h"

#include <stdio.h>

#include "abi/errno.h"
#include "fs/file/u_area.h"
#include "fs/name/link.h"
#include "fs/name/unlink.h"
#include "labs/inodes/disk.h"
#include "labs/inodes/rules.h"
#include "labs/inodes/table.h"
#include "lib/string.h"

// The call that a process is in.
struct call {
    struct question question;
    struct outcomes outcomes; // all that have been right since it began
    bool has_made_change;
};

static struct call calls[PROCESSES];
static bool table_is_limited;
bool met_failure;

void set_root(struct model_file *root) {
    struct u_area *area = this_u_area();
    if (area->root != NULL) {
        let_go(area->root);
    }
    area->root = root != NULL ? hold(root) : NULL;

    // namei has no business with the current directory, since it is told where to start.
    area->directory = area->root;
}

void fail_disk_at(int n) {
    table_make_stale();
    disk_state.fail_in = n;
    scenario_tell("of the next call's reads, operations and allocations, number %d is to fail", n);
}

void fill_table_at(int n) {
    table_limit(n - 1);
    table_is_limited = true;
    scenario_tell("the next call finds room for only %d more inodes in the table", n - 1);
}

static const char *path_of(const struct model_file *file) {
    return file != NULL ? file->path : "NULL";
}

// The end of a call's description, such as " as user 5".
static const char *user_in_words(void) {
    static char text[32];
    uid_t user = this_task()->ids.user.effective;
    snprintf(text, sizeof text, " as user %u", user);
    return user != 0 ? text : "";
}

// The moment of a change.

static const char *rule_of_change(const struct question *question) {
    if (question->kind == CALL_LINK) {
        return TASK_SAYS("In one journal operation, link makes room with dir_make_room, writes the "
                         "entry with dir_set, and adds 1 to the file's links");
    }
    if (question->kind == CALL_RMDIR) {
        return TASK_SAYS("A directory loses all of its links, and its parent loses one");
    }
    return TASK_SAYS("In one journal operation, unlink empties the slot with dir_set, and lowers "
                     "the link counts with count_removal");
}

static void check_change_is_allowed(const struct call *call) {
    const struct question *question = &call->question;
    CHECK(question->kind != CALL_NONE && question->kind != CALL_NAMEI, NULL, "changes a directory");
    CHECK(running->directory_lock_of == question->directory->volume,
          TASK_SAYS("holds a lock set on the directory's volume"), "makes its change without one");
    CHECK(!call->has_made_change, rule_of_change(question), "changes the disk in a second");
    CHECK(disk_state.failure == 0, TASK_SAYS("A call that fails changes no file"),
          "changes the disk although %s has failed, and the journal is not told to undo that",
          disk_state.failed_function);

    struct outcomes now;
    now.count = 0;
    add_outcomes(question, &now);
    CHECK(now.list[0].result == 0, now.list[0].rule,
          "changes the disk, where it should fail with %s", result_in_words(now.list[0].result));
}

// The running process's call has ended an operation, and so takes effect.
static void on_change(void) {
    struct call *call = &calls[running->number];
    const struct question *question = &call->question;
    check_change_is_allowed(call);
    call->has_made_change = true;

    struct model_file *file = question->file;
    if (question->kind == CALL_LINK) {
        model_link(file, question->directory, question->path);
    } else {
        file = model_find(question->directory, question->path);
        model_unlink(question->directory, question->path);
    }
    compare_file(question->directory, rule_of_change(question));
    compare_file(file, rule_of_change(question));

    for (struct call *other = calls; other < calls + PROCESSES; other++) {
        if (other != call && other->question.kind != CALL_NONE) {
            add_outcomes(&other->question, &other->outcomes);
        }
    }
}

// The two ends of a call.

static struct call *begin(struct question question) {
    struct call *call = &calls[running->number];
    call->question = question;
    call->question.user = this_task()->ids.user.effective;
    call->has_made_change = false;
    call->outcomes.count = 0;
    add_outcomes(&call->question, &call->outcomes);
    disk_state.on_change = on_change;
    disk_state.failure = 0;
    return call;
}

// Returns whether the result is that of a failure which the test had arranged.
static bool end_arranged_failure(int result) {
    met_failure = expect_failure_passed_on(result) || (table_is_limited && result == -ENFILE);
    disk_state.fail_in = 0;
    return met_failure;
}

// The rule to quote if the call's result is none of its outcomes.
static const char *rule_of_result(const struct call *call) {
    if (table_is_limited) {
        return PASS_ERRORS_ON;
    }
    if (running->number != 0) {
        return TASK_SAYS("each gives a result that was right at some moment while it ran");
    }
    return call->outcomes.list[0].rule;
}

static void expect_an_outcome(const struct call *call, int result) {
    const struct outcomes *outcomes = &call->outcomes;
    for (int i = 0; i < outcomes->count; i++) {
        if (outcomes->list[i].result == result) {
            return;
        }
    }
    expect_result(result, outcomes->list[0].result, rule_of_result(call));
}

static void end(struct call *call) {
    call->question.kind = CALL_NONE;
    table_lift_limit();
    table_is_limited = false;
    call_end();
}

// namei.

// Returns the outcome in which namei finds this file, or NULL if there is none.
static const struct outcome *outcome_with(const struct call *call, const struct model_file *file,
                                          const struct model_file *directory) {
    const struct outcome *found = NULL;
    for (int i = 0; i < call->outcomes.count; i++) {
        const struct outcome *outcome = &call->outcomes.list[i];
        bool is_better = found == NULL || outcome->directory == directory;
        if (outcome->result == 0 && outcome->file == file && is_better) {
            found = outcome;
        }
    }
    return found;
}

static void check_found(const struct call *call, const struct path_component *last,
                        const struct inode *ip) {
    const char *rule = TASK_SAYS("On success, *component is the last component, with a reference "
                                 "to its directory");
    const struct outcome *first = &call->outcomes.list[0];
    CHECK(table_entry_at(last->directory) != NULL, rule, "leaves no directory there");
    CHECK(ip == NULL || table_entry_at(ip) != NULL, first->rule, "does not set *out");
    struct model_file *file = ip != NULL ? model_file_of(ip) : NULL;
    struct model_file *directory = model_file_of(last->directory);

    const struct outcome *outcome = outcome_with(call, file, directory);
    CHECK(outcome != NULL, rule_of_result(call), "gives %s, and not %s", path_of(file),
          path_of(first->file));

    // Once ".." has been looked up, nobody needs to know where, or by what name.
    if (strcmp(outcome->name, "..") != 0 || file == NULL) {
        bool is_same = directory == outcome->directory && strcmp(last->name, outcome->name) == 0 &&
                       last->slash_follows == outcome->slash_follows;
        CHECK(is_same, rule, "gives the name \"%.20s\" in %s, and not \"%.20s\" in %s", last->name,
              directory->path, outcome->name, outcome->directory->path);
    }
    directory->references++;
    if (file != NULL) {
        file->references++;
    }
}

int call_namei(struct inode *start, const char *path, enum namei_mode mode,
               struct path_component *last, struct inode **out) {
    static const char *const mode_names[] = {"FOLLOW", "NO_FOLLOW", "PARENT_ONLY"};
    static struct inode unset;
    struct model_file *root = model_file_of(this_u_area()->root);
    struct call *call = begin((struct question){.kind = CALL_NAMEI,
                                                .directory = model_file_of(start),
                                                .path = path,
                                                .root = root,
                                                .mode = mode});
    bool has_own_root = root != &model_files[0];
    call_begin("namei(%s, \"%.90s\", %s)%s%s%s", call->question.directory->path, path,
               mode_names[mode], user_in_words(), has_own_root ? " after chroot to " : "",
               has_own_root ? root->path : "");

    // Whatever namei fails to set holds rubbish.
    memset(last, 1, sizeof *last);
    *out = &unset;
    int result = namei(start, path, mode, last, out);
    if (!end_arranged_failure(result)) {
        expect_an_outcome(call, result);
    }
    if (result == 0) {
        check_found(call, last, *out);
    }
    end(call);
    return result;
}

void release_found(struct path_component *last, struct inode *ip) {
    let_go(last->directory);
    if (ip != NULL) {
        let_go(ip);
    }
}

// link and unlink.

static int end_change(struct call *call, int result) {
    if (!end_arranged_failure(result)) {
        const char *retry_rule = TASK_SAYS("For as long as alloc_retry says so of that result, "
                                           "link tries the operation again");
        CHECK(result != -EAGAIN, retry_rule, "returns -EAGAIN");
        expect_an_outcome(call, result);
    }
    CHECK(result != 0 || call->has_made_change, rule_of_change(&call->question),
          "returns 0 without having done so");
    CHECK(result == 0 || !call->has_made_change, TASK_SAYS("A call that fails changes no file"),
          "makes its change, and returns %s", result_in_words(result));
    end(call);
    return result;
}

static struct question question_about(const struct path_component *last) {
    return (struct question){.directory = model_file_of(last->directory),
                             .path = last->name,
                             .slash_follows = last->slash_follows};
}

int call_link(struct inode *ip, const struct path_component *last) {
    struct question question = question_about(last);
    question.kind = CALL_LINK;
    question.file = model_file_of(ip);
    struct call *call = begin(question);
    call_begin("link(%s, \"%.20s%s\" in %s)%s", question.file->path, last->name,
               last->slash_follows ? "/" : "", question.directory->path, user_in_words());
    return end_change(call, link(ip, last));
}

int call_unlink(const struct path_component *last, bool is_rmdir) {
    struct question question = question_about(last);
    question.kind = is_rmdir ? CALL_RMDIR : CALL_UNLINK;
    struct call *call = begin(question);
    call_begin("unlink(\"%.20s%s\" in %s%s)%s", last->name, last->slash_follows ? "/" : "",
               question.directory->path, is_rmdir ? ", is_rmdir" : "", user_in_words());
    return end_change(call, unlink(last, is_rmdir));
}
