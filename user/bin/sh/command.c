#include "command.h"

#include "../common/files.h"
#include "builtins.h"
#include "expand.h"
#include "function.h"
#include "jobs.h"
#include "pipeline.h"
#include "redirect.h"
#include "shell.h"
#include "trap.h"
#include "variables.h"

#include <errno.h>
#include <paths.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void path_directories(struct strings *directories) {
    for (const char *at = variable_or("PATH", _PATH_DEFPATH); at != NULL;) {
        size_t length = strcspn(at, ":");
        strings_add(directories, copy_bytes(at, length));
        at = at[length] == ':' ? at + length + 1 : NULL;
    }
}

char *search_path(const char *name, int permission) {
    if (strchr(name, '/') != NULL) {
        return copy_string(name);
    }
    struct strings directories = {0};
    char *found = NULL;
    bool allowed = false;
    path_directories(&directories);
    for (size_t i = 0; i < directories.count && !allowed; i++) {
        char *path = path_join(directories.items[i], name);
        bool exists = is_regular(path);
        allowed = exists && access(path, permission) == 0;
        if (allowed || (exists && found == NULL)) {
            free(found);
            found = path;
        } else {
            free(path);
        }
    }
    strings_free(&directories);
    return found;
}

// For a file with no #! line, or with a byte-order mark before it.
static void exec_script(const char *path, char **argv, char **environment) {
    struct strings words = {0};
    strings_add(&words, copy_string("sh"));
    strings_add(&words, copy_string("--"));
    strings_add(&words, copy_string(path));
    for (argv++; *argv != NULL; argv++) {
        strings_add(&words, copy_string(*argv));
    }
    execve(_PATH_BSHELL, words.items, environment);
    strings_free(&words);
    errno = ENOEXEC;
}

static int explain_failure(const char *name, const char *path) {
    int error = errno;
    if (path == NULL) {
        bool here = access(name, X_OK) == 0 && !is_directory(name);
        complain(here ? "%s: not found in PATH (try ./%s)" : "%s: not found%s", name,
                 here ? name : invisible_cause(name));
    } else if (error == ENOENT && access(path, F_OK) == 0) {
        complain("%s: the interpreter in its #! line does not exist", name);
    } else {
        complain("%s: %s", name, strerror(is_directory(path) ? EISDIR : error));
    }
    return path == NULL || error == ENOENT ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN;
}

int exec_program(char **argv) {
    static char *nothing[] = {NULL};
    struct strings exported = {0};
    variables_export(&exported);
    char **environment = exported.items != NULL ? exported.items : nothing;
    char *path = search_path(argv[0], X_OK);
    if (path != NULL && execve(path, argv, environment) < 0 && errno == ENOEXEC) {
        exec_script(path, argv, environment);
    }
    int status = explain_failure(argv[0], path);
    free(path);
    strings_free(&exported);
    return status;
}

int run_command(char **argv, bool last) {
    const struct builtin *builtin = builtin_find(argv[0]);
    if (builtin != NULL) {
        return builtin_run(builtin, argv);
    }
    if (last && !trap_any()) {
        return exec_program(argv);
    }
    struct job *job = job_new(JOB_FOREGROUND);
    if (job_fork(job) == 0) {
        _exit(exec_program(argv));
    }
    return job_wait(job);
}

// Before a command, assignments are exported to it and last only as long as it does.
static void assign(const struct word *assignments, bool temporary, struct text *trace) {
    for (const struct word *word = assignments; word != NULL; word = word->next) {
        char *value = expand_string(word->parts);
        if (shell.flow == FLOW_NORMAL) {
            if (temporary) {
                variable_save(word->name);
            }
            variable_set(word->name, value, temporary ? VARIABLE_EXPORTED : 0);
        }
        if (shell.trace) {
            text_add(trace, ' ');
            text_add_string(trace, word->name);
            text_add(trace, '=');
            text_add_string(trace, value);
        }
        free(value);
    }
}

static void print_trace(struct text *trace, const struct strings *words) {
    for (size_t i = 0; i < words->count; i++) {
        text_add(trace, ' ');
        text_add_string(trace, words->items[i]);
    }
    fprintf(stderr, "+%s\n", trace->size > 0 ? trace->bytes : "");
}

static int dispatch(const struct strings *words, bool last) {
    if (words->count == 0) {
        return capture_status;
    }
    const struct node *function = function_find(words->items[0]);
    return function != NULL ? function_call(function, words->items)
                            : run_command(words->items, last);
}

int run_simple(const struct node *node, bool last) {
    struct strings words = {0};
    struct saved_fds saved = {0};
    struct text trace = {0};
    size_t mark = variables_mark();
    capture_status = 0;
    expand_words(node->words, &words);
    assign(node->assignments, words.count > 0, &trace);
    if (shell.trace) {
        print_trace(&trace, &words);
    }
    trap_run_pending(); // after ^C in $(...), the command must not run with what was left
    int status = STATUS_ERROR;
    bool lasting = words.count == 1 && strcmp(words.items[0], "exec") == 0;
    if (shell.flow == FLOW_NORMAL && redirect_apply(node->redirects, &saved)) {
        status = dispatch(&words, last);
        status = !lasting || redirect_keep(&saved) ? status : 1;
    } else if (shell.flow == FLOW_NORMAL && lasting) {
        shell_abort(); // or the rest of the script would read or write the wrong file
    }
    status = redirect_undo(&saved) ? status : 1;
    if (node->assignments != NULL) {
        variables_restore(mark);
    }
    free(trace.bytes);
    strings_free(&words);
    return status;
}
