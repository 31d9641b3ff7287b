// For a lab's program of checks, which runs on Fugue as `check PART SEED`. The grader shows the
// line that begins with FAILED, so each failure is one line.
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define EXPECT(condition, ...)                                                                     \
    ((condition) ? (void)0 : (printf("\nFAILED: " __VA_ARGS__), printf("\n"), exit(1)))

// From low to high, both included.
static inline int draw(int low, int high) {
    return low + rand() % (high - low + 1);
}

static inline pid_t start_child(void (*body)(void)) {
    pid_t child = fork();
    EXPECT(child >= 0, "the check cannot fork");
    if (child == 0) {
        body();
        exit(0);
    }
    return child;
}

// A child that has failed has said why.
static inline void await_child(pid_t child) {
    int status = 0;
    EXPECT(waitpid(child, &status, 0) == child, "the check cannot wait for its child");
    EXPECT(WIFEXITED(status), "a child of the check died of signal %d", WTERMSIG(status));
    if (status != 0) {
        exit(1);
    }
}

struct part {
    const char *name;
    void (*body)(void);
};

// What main returns. The list ends with a null name.
static inline int run_part(const struct part *parts, int argc, char **argv) {
    for (const struct part *part = parts; part->name != NULL; part++) {
        if (argc == 3 && strcmp(argv[1], part->name) == 0) {
            srand((unsigned)atol(argv[2]));
            part->body();
            puts("\npassed 1"); // for `expect`, since a broken kernel may end with status 0 too
            return 0;
        }
    }
    fprintf(stderr, "usage: check PART SEED, where PART is a name from the table of marks\n");
    return 2;
}
