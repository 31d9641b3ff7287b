#include "redirect.h"

#include "../common/files.h"
#include "expand.h"
#include "shell.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define TRACKED_FDS 64

static uint64_t all_copies; // a bit for each descriptor that some saved_fds holds

static uint64_t bit_of(int fd) {
    return fd >= 0 && fd < TRACKED_FDS ? (uint64_t)1 << fd : 0;
}

int private_copy(int fd) {
    int copy = fcntl(fd, F_DUPFD, USER_FDS);
    if (copy >= 0) {
        fcntl(copy, F_SETFD, FD_CLOEXEC);
    }
    return copy;
}

void move_descriptor(int from, int to) {
    if (from != to) {
        dup2(from, to);
        close(from);
    }
}

static bool save(struct saved_fds *saved, int fd) {
    if (!saved->changed[fd]) {
        saved->copy[fd] = private_copy(fd);
        if (saved->copy[fd] < 0 && errno != EBADF) {
            return complain_errno("cannot redirect descriptor %d", fd);
        }
        saved->changed[fd] = true;
        all_copies |= bit_of(saved->copy[fd]);
    }
    return true;
}

// Text that might fill the pipe is written by a grandchild, which init will wait for.
static bool fill_pipe(const int ends[2], const char *text) {
    size_t size = strlen(text);
    if (size <= PIPE_BUF) {
        return write_fully(ends[1], text, size);
    }
    pid_t child = fork();
    if (child == 0) {
        close(ends[0]);
        pid_t writer = fork();
        _exit(writer == 0 ? !write_fully(ends[1], text, size) : writer < 0);
    }
    int status = 1;
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    errno = EAGAIN;
    return status == 0;
}

static bool open_document(const char *text, int fd) {
    int ends[2];
    if (pipe(ends) < 0) {
        return complain_errno("cannot make a pipe for a here-document");
    }
    bool good = fill_pipe(ends, text) || complain_errno("cannot write a here-document");
    close(ends[1]);
    move_descriptor(ends[0], fd);
    return good;
}

static bool copy_or_close(const char *source, int fd) {
    if (strcmp(source, "-") == 0) {
        close(fd);
        return true;
    }
    if (!isdigit((unsigned char)source[0]) || source[1] != '\0') {
        return complain("%s: after >& or <& comes a digit or -", source);
    }
    return dup2(source[0] - '0', fd) >= 0 || complain_errno("%s", source);
}

// Under set -C, > makes a new file or opens a device, but empties nothing.
static int open_unless_regular(const char *path) {
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL, 0666);
    return fd < 0 && errno == EEXIST && !is_regular(path) ? open(path, O_WRONLY) : fd;
}

static bool open_target(const struct redirect *redirect, const char *target) {
    static const int flags[] = {
        [REDIRECT_READ] = O_RDONLY,
        [REDIRECT_WRITE] = O_WRONLY | O_CREAT | O_TRUNC,
        [REDIRECT_CLOBBER] = O_WRONLY | O_CREAT | O_TRUNC,
        [REDIRECT_APPEND] = O_WRONLY | O_CREAT | O_APPEND,
        [REDIRECT_UPDATE] = O_RDWR | O_CREAT,
    };
    if (redirect->kind == REDIRECT_DOCUMENT) {
        return open_document(target, redirect->fd);
    }
    if (redirect->kind == REDIRECT_COPY) {
        return copy_or_close(target, redirect->fd);
    }
    bool careful = shell.no_clobbering && redirect->kind == REDIRECT_WRITE;
    int fd = careful ? open_unless_regular(target) : open(target, flags[redirect->kind], 0666);
    if (fd < 0) {
        return complain_errno(errno == EEXIST ? "%s (>| overrides set -C)" : "%s", target);
    }
    move_descriptor(fd, redirect->fd);
    return true;
}

bool redirect_apply(const struct redirect *redirects, struct saved_fds *saved) {
    bool good = true;
    for (const struct redirect *each = redirects; each != NULL && good; each = each->next) {
        char *target = expand_string(each->target);
        good = shell.flow != FLOW_ABORT && save(saved, each->fd) && open_target(each, target);
        free(target);
    }
    return good;
}

bool redirect_undo(struct saved_fds *saved) {
    int error = 0;
    for (int fd = 0; fd < USER_FDS; fd++) {
        if (saved->changed[fd] && close(fd) < 0 && errno != EBADF) {
            error = errno;
        }
        if (saved->changed[fd] && saved->copy[fd] >= 0) {
            dup2(saved->copy[fd], fd);
        }
    }
    redirect_keep(saved);
    errno = error;
    return error == 0 || complain_errno("cannot write the redirected output");
}

bool redirect_keep(struct saved_fds *saved) {
    bool good = true;
    for (int fd = 0; fd < USER_FDS; fd++) {
        if (saved->changed[fd] && saved->copy[fd] >= 0) {
            good &= close_output(saved->copy[fd]);
            all_copies &= ~bit_of(saved->copy[fd]);
        }
        saved->changed[fd] = false;
    }
    return good;
}

bool redirect_close_all(void) {
    bool good = true;
    for (int fd = STDOUT_FILENO; fd < USER_FDS; fd++) {
        good &= fd == STDERR_FILENO || close_output(fd);
    }
    return good;
}

void redirect_forget(void) {
    for (int fd = USER_FDS; fd < TRACKED_FDS; fd++) {
        if (all_copies & bit_of(fd)) {
            close(fd);
        }
    }
    all_copies = 0;
}
