// The task's rules for names, applied to the model. See rules.h.
#include "labs/inodes/rules.h"

#include <stdio.h>
#include <string.h>

#include "abi/errno.h"
#include "abi/fcntl.h"
#include "core/panic.h"

static void add(struct outcomes *outcomes, struct outcome outcome) {
    for (int i = 0; i < outcomes->count; i++) {
        const struct outcome *old = &outcomes->list[i];
        if (old->result == outcome.result && old->file == outcome.file &&
            old->directory == outcome.directory) {
            return;
        }
    }
    ASSERT(outcomes->count < OUTCOMES_MAX);
    outcomes->list[outcomes->count] = outcome;
    outcomes->count++;
}

static bool is_directory(const struct model_file *file) {
    return S_ISDIR(file->inode.mode);
}

// No test's user is in a file's group.
static bool may(uid_t user, const struct model_file *file, int wanted) {
    int bits = user == file->inode.uid ? file->inode.mode >> 6 : file->inode.mode;
    return user == 0 || (bits & wanted) == wanted;
}

// What dir_check_searchable should give.
static int search_error(uid_t user, const struct model_file *dir) {
    if (!is_directory(dir)) {
        return -ENOTDIR;
    }
    if (dir->inode.links == 0) {
        return -ENOENT;
    }
    return may(user, dir, X_OK) ? 0 : -EACCES;
}

// namei.

// A path that is being followed. `outcome` has the directory and the component so far.
struct walk {
    const struct question *question;
    char path[4 * PATH_MAX];
    const char *rest;
    int links_followed;
    struct outcome outcome;
};

static int take_component(struct walk *walk) {
    struct outcome *at = &walk->outcome;
    if (*walk->rest == '\0') {
        return -ENOENT;
    }
    if (*walk->rest == '/' && at->directory != walk->question->root) {
        at->directory = walk->question->root;
        at->rule = TASK_SAYS("If the remaining path begins with a slash, it moves to the process's "
                             "root");
    }
    const char *name = walk->rest + strspn(walk->rest, "/");
    size_t length = strcspn(name, "/");
    at->slash_follows = name[length] == '/';
    walk->rest = name + length + strspn(name + length, "/");

    const struct super *super = &at->directory->volume->super;
    if (length > super->name_length && super->format == FORMAT_2) {
        return -ENAMETOOLONG;
    }
    snprintf(at->name, super->name_length + 1, "%.*s", length == 0 ? 1 : (int)length,
             length == 0 ? "." : name);
    return 0;
}

static int look_up(struct walk *walk) {
    struct outcome *at = &walk->outcome;
    const struct model_file *root = walk->question->root;
    const char *name = at->name;
    if (strcmp(name, "..") == 0) {
        if (at->directory != root && at->directory->mounted_on != NULL) {
            at->directory = at->directory->mounted_on;
            at->rule = TASK_SAYS("If the directory is the root of a volume that is mounted_on "
                                 "another directory, and is not the process's root, it moves to "
                                 "that other directory");
        }
        if (at->directory == root && root != &model_files[0]) {
            name = ".";
            at->rule = TASK_SAYS("If the directory is now the process's root, it searches for . "
                                 "instead");
        }
    }

    int error = search_error(walk->question->user, at->directory);
    if (error < 0) {
        at->rule = TASK_SAYS("It locks the directory, calls dir_check_searchable and dir_find");
        return error;
    }
    at->file = model_find(at->directory, name);
    if (at->file != NULL && at->file->mounted != NULL) {
        at->file = at->file->mounted;
    }
    return 0;
}

static int expand_link(struct walk *walk) {
    walk->links_followed++;
    if (walk->links_followed > SYMLOOP_MAX) {
        return -ELOOP;
    }

    // The target "/" is read as "/.", even if more follows.
    const char *target = walk->outcome.file->target;
    if (strcmp(target, "/") == 0 && *walk->rest != '\0') {
        target = "/.";
    }
    char expanded[sizeof walk->path];
    snprintf(expanded, sizeof expanded, "%s%s%s", target, walk->outcome.slash_follows ? "/" : "",
             walk->rest);
    walk->rest = strcpy(walk->path, expanded);
    walk->outcome.rule = TASK_SAYS("If the result is LINK_EXPANDED, the next turn begins in the "
                                   "same directory");
    return 0;
}

static int follow_path(struct walk *walk) {
    struct outcome *at = &walk->outcome;
    enum namei_mode mode = walk->question->mode;
    for (;;) {
        at->file = NULL;
        int error = take_component(walk);
        if (error < 0) {
            return error;
        }
        bool is_last = *walk->rest == '\0';
        if (is_last && mode == PARENT_ONLY) {
            return 0;
        }
        error = look_up(walk);
        if (error < 0) {
            return error;
        }
        if (at->file == NULL) {
            return is_last ? 0 : -ENOENT;
        }

        if (at->file->target != NULL && (mode == FOLLOW || at->slash_follows)) {
            error = expand_link(walk);
            if (error < 0) {
                return error;
            }
        } else if (at->slash_follows && !is_directory(at->file)) {
            return -ENOTDIR;
        } else if (is_last) {
            return 0;
        } else {
            at->directory = at->file;
        }
    }
}

static struct outcome namei_outcome(const struct question *question) {
    struct walk walk = {.question = question, .rest = question->path};
    walk.outcome.directory = question->directory;
    int error = follow_path(&walk);
    const char *rule = walk.outcome.rule;
    if (error < 0) {
        const char *plain_rule = PASS_ERRORS_ON;
        if (error == -ENOENT && *walk.rest != '\0') {
            plain_rule = TASK_SAYS("Unless this was the last component, it moves to that inode, "
                                   "and fails with ENOENT if there is none");
        }
        return (struct outcome){.result = error, .rule = rule != NULL ? rule : plain_rule};
    }
    if (rule == NULL) {
        walk.outcome.rule = TASK_SAYS("*out is then a reference to the file, or NULL if the last "
                                      "name is missing or the mode is PARENT_ONLY");
    }
    return walk.outcome;
}

// link and unlink.

static void error_if(struct outcomes *errors, bool applies, int error, const char *rule) {
    if (applies) {
        add(errors, (struct outcome){.result = error, .rule = rule});
    }
}

static void find_directory_errors(const struct question *question, struct outcomes *errors) {
    const struct model_file *dir = question->directory;
    int error = search_error(question->user, dir);
    error_if(errors, error < 0, error, PASS_ERRORS_ON);
    error_if(errors, dir->volume->read_only, -EROFS, PASS_ERRORS_ON);
    error_if(errors, !may(question->user, dir, W_OK), -EACCES, PASS_ERRORS_ON);
}

static void find_link_errors(const struct question *question, struct outcomes *errors) {
    const struct model_file *dir = question->directory;
    const struct model_file *file = question->file;
    error_if(errors, model_find(dir, question->path) != NULL, -EEXIST, PASS_ERRORS_ON);
    error_if(errors, question->slash_follows, -ENOENT, PASS_ERRORS_ON);
    error_if(errors, file->volume != dir->volume, -EXDEV,
             TASK_SAYS("EXDEV | The file and the directory are on different volumes"));
    error_if(errors, is_directory(file), -EPERM,
             TASK_SAYS("EPERM | The file is a directory, even if the superuser asks"));
    error_if(errors, file->inode.links == 0, -ENOENT,
             TASK_SAYS("ENOENT | The file has no links left"));
    error_if(errors, file->inode.links >= LINK_MAX, -EMLINK,
             TASK_SAYS("EMLINK | The file has LINK_MAX links already"));
}

static void find_unlink_errors(const struct question *question, struct outcomes *errors) {
    bool is_rmdir = question->kind == CALL_RMDIR;
    if (strcmp(question->path, ".") == 0) {
        error_if(errors, true, is_rmdir ? -EINVAL : -EISDIR, TASK_SAYS(". | EISDIR | EINVAL"));
        return;
    }
    if (strcmp(question->path, "..") == 0) {
        error_if(errors, true, is_rmdir ? -ENOTEMPTY : -EISDIR,
                 TASK_SAYS(".. | EISDIR | ENOTEMPTY"));
        return;
    }

    const struct model_file *dir = question->directory;
    const struct model_file *file = model_find(dir, question->path);
    if (file == NULL) {
        error_if(errors, true, -ENOENT, PASS_ERRORS_ON);
        return;
    }
    uid_t user = question->user;
    bool is_an_owner = user == 0 || user == dir->inode.uid || user == file->inode.uid;
    error_if(errors, (dir->inode.mode & S_ISVTX) && !is_an_owner, -EPERM, PASS_ERRORS_ON);
    error_if(errors, file->mounted != NULL, -EBUSY, PASS_ERRORS_ON);
    if (is_directory(file)) {
        const char *rule = TASK_SAYS("Any other directory's | EISDIR | The error of "
                                     "dir_check_empty, if any");
        error_if(errors, !is_rmdir, -EISDIR, rule);
        error_if(errors, is_rmdir && file->name_count > 2, -ENOTEMPTY, rule);
    } else {
        error_if(errors, is_rmdir, -ENOTDIR, TASK_SAYS("Not a directory's | None | ENOTDIR"));
        error_if(errors, question->slash_follows, -ENOTDIR, PASS_ERRORS_ON);
    }
}

void add_outcomes(const struct question *question, struct outcomes *outcomes) {
    if (question->kind == CALL_NAMEI) {
        add(outcomes, namei_outcome(question));
        return;
    }

    struct outcomes errors;
    errors.count = 0;
    find_directory_errors(question, &errors);
    if (question->kind == CALL_LINK) {
        find_link_errors(question, &errors);
    } else {
        find_unlink_errors(question, &errors);
    }
    for (int i = 0; i < errors.count; i++) {
        add(outcomes, errors.list[i]);
    }
    if (errors.count == 0) {
        add(outcomes, (struct outcome){.result = 0});
    }
}
