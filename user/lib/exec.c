// Running programs: the conveniences over execve.
#include <limits.h>
#include <paths.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "internal.h"

int execv(const char *path, char *const argv[]) {
    return execve(path, argv, environ);
}

static int exec_program_or_script(const char *path, char *const argv[]) {
    execv(path, argv);
    if (errno != ENOEXEC) {
        return -1;
    }
    size_t count = 0;
    while (argv[count]) {
        count++;
    }
    char **words = __builtin_alloca((count + 3) * sizeof *words);
    words[0] = "sh";
    words[1] = (char *)path;
    words[2] = NULL;
    memcpy(words + 2, argv + 1, count * sizeof *words);
    return execv(_PATH_BSHELL, words);
}

int execvp(const char *name, char *const argv[]) {
    if (*name == '\0' || strchr(name, '/')) {
        return exec_program_or_script(name, argv);
    }
    const char *rest = getenv("PATH");
    rest = rest ? rest : _PATH_DEFPATH;
    int error = ENOENT;
    do {
        char path[PATH_MAX];
        size_t length = strcspn(rest, ":");
        if (length + strlen(name) + 2 <= sizeof path) {
            memcpy(path, rest, length);
            stpcpy(stpcpy(path + length, length > 0 ? "/" : ""), name);
            exec_program_or_script(path, argv);
            if (errno == EACCES) {
                error = EACCES;
            } else if (errno != ENOENT && errno != ENOTDIR) {
                return -1;
            }
        }
        rest += length;
    } while (*rest++ == ':');
    return fail(error);
}

static int exec_list(int (*exec)(const char *, char *const[]), const char *path, const char *first,
                     va_list arguments) {
    va_list copy;
    va_copy(copy, arguments);
    size_t count = 0;
    for (const char *word = first; word; word = va_arg(copy, const char *)) {
        count++;
    }
    va_end(copy);
    char **argv = __builtin_alloca((count + 1) * sizeof *argv);
    argv[0] = (char *)first;
    for (size_t i = 1; i <= count; i++) {
        argv[i] = va_arg(arguments, char *);
    }
    return exec(path, argv);
}

int execl(const char *path, const char *first, ...) {
    WITH_ARGUMENTS(first, exec_list(execv, path, first, arguments));
    return -1;
}

int execlp(const char *name, const char *first, ...) {
    WITH_ARGUMENTS(first, exec_list(execvp, name, first, arguments));
    return -1;
}

// While the line runs, ^C and ^\ are for it alone, and no handler of the caller's can reap it.
int system(const char *line) {
    if (!line) {
        return access(_PATH_BSHELL, X_OK) == 0;
    }
    const struct sigaction ignore = {.sa_handler = SIG_IGN};
    struct sigaction interrupt;
    struct sigaction quit;
    sigset_t mask;
    sigaction(SIGINT, &ignore, &interrupt);
    sigaction(SIGQUIT, &ignore, &quit);
    sigprocmask(SIG_BLOCK, &(sigset_t){1U << SIGCHLD}, &mask);
    pid_t child = fork();
    int status = -1;
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    sigaction(SIGINT, &interrupt, NULL);
    sigaction(SIGQUIT, &quit, NULL);
    sigprocmask(SIG_SETMASK, &mask, NULL);
    if (child == 0) {
        execl(_PATH_BSHELL, "sh", "-c", line, NULL);
        _exit(127);
    }
    return status;
}
