// Process 1. It starts what the boot arguments ask for, and collects processes whose parents died.
//
//   init [-l]            keep a shell on the console, or with -l a login prompt
//   init [-t] -c LINE    run LINE, with -t under a trace, and power off with its status
#include <err.h>
#include <fugue.h>
#include <paths.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define CANNOT_RUN 127

// Debian's xz has no file of settings, and would start a thread.
#define ENVIRONMENT                                                                                \
    "PATH=" _PATH_DEFPATH, "HOME=/", "USER=root", "SHELL=" _PATH_BSHELL, "XZ_DEFAULTS=-T1"

// Nobody watches a line that runs alone: it wants no colours, and no pager that waits for a key.
static char *const for_session[] = {ENVIRONMENT, "TERM=xterm", NULL};
static char *const for_line[] = {ENVIRONMENT, "TERM=dumb", "PAGER=cat", NULL};

// The last session may have left the console in any state.
static void take_console(void) {
    setpgid(0, 0);
    tcsetpgrp(STDIN_FILENO, getpid());
    ioctl(STDIN_FILENO, TTY_SET_MODE, TTY_ECHO | TTY_LINES | TTY_SIGNALS);
}

// Runs a program to its end. Returns its status as a shell would give it.
static int run(const char *path, char *const argv[], char *const environment[]) {
    pid_t child;
    while ((child = fork()) < 0) {
        warn("cannot start %s yet", path);
        sleep(1);
        while (waitpid(-1, NULL, WNOHANG) > 0) {
        }
    }
    if (child == 0) {
        nice(NICE_ZERO);
        take_console();
        execve(path, argv, environment);
        warn("%s", path);
        poweroff(CANNOT_RUN); // trying again would fail again
    }
    int status = 0;
    while (wait(&status) != child) {
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static int run_line(char *line, bool trace) {
    // The kernel has been tracing the boot, which is of no interest now that it has gone well.
    if (trace && (bctrace(BCTRACE_STOP) < 0 || bctrace(BCTRACE_START) < 0)) {
        warn("cannot start the trace");
        return EXIT_FAILURE;
    }
    return run("/bin/sh", (char *[]){"sh", "-c", line, NULL}, for_line);
}

static _Noreturn void run_sessions(bool login) {
    for (;;) {
        run(login ? "/bin/login" : "/bin/sh", (char *[]){login ? "login" : "-sh", NULL},
            for_session);
    }
}

int main(int argc, char **argv) {
    if (getpid() != 1) {
        errx(EXIT_FAILURE, "only the kernel starts this program");
    }
    nice(-NICE_ZERO); // or a busy program could fill the process table with orphans that have ended
    bool login = false;
    bool trace = false;
    char *line = NULL;
    for (int option; (option = getopt(argc, argv, "ltc:")) != -1;) {
        login |= option == 'l';
        trace |= option == 't';
        line = option == 'c' ? optarg : line;
    }
    if (!line) {
        run_sessions(login);
    }
    int status = run_line(line, trace);
    poweroff(status < POWEROFF_STATUS_MAX ? status : POWEROFF_STATUS_MAX);
    err(EXIT_FAILURE, "poweroff");
}
