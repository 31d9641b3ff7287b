// Usage: shares USER:PROCESSES...
//
// Keeps so many processes of each user busy. After a second to settle, it counts their clock ticks
// for three more, and prints each user's part of them in hundredths, as `user1000 50`.
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/times.h>
#include <unistd.h>

#define SECOND    100
#define USERS_MAX 8

struct report {
    long user; // its place among the arguments
    long ticks;
};

// Returns the ticks that this process has had by then.
static long spin_until(clock_t moment) {
    struct tms used;
    while (times(&used) < moment) {
        for (volatile int i = 0; i < 1000; i++) {
        }
    }
    return used.tms_utime + used.tms_stime;
}

static _Noreturn void work(int place, uid_t user, int in, int out) {
    clock_t start;
    if (setuid(user) < 0) {
        err(EXIT_FAILURE, "user %d", (int)user);
    }
    if (read(in, &start, sizeof start) != sizeof start) {
        _exit(EXIT_FAILURE);
    }
    long before = spin_until(start + SECOND);
    struct report report = {place, spin_until(start + 4 * SECOND) - before};
    _exit(write(out, &report, sizeof report) != sizeof report);
}

// Starts the processes of one argument, and returns how many.
static int log_in(int place, const char *word, const int go[2], int out) {
    char *rest;
    long user = strtol(word, &rest, 10);
    long count = rest > word && *rest == ':' ? strtol(rest + 1, &rest, 10) : 0;
    if (count < 1 || *rest != '\0') {
        errx(EXIT_FAILURE, "%s: give a user and a number of processes, as in 1000:3", word);
    }
    for (long i = 0; i < count; i++) {
        pid_t child = fork();
        if (child < 0) {
            err(EXIT_FAILURE, "fork");
        }
        if (child == 0) {
            close(go[1]);
            work(place, (uid_t)user, go[0], out);
        }
    }
    return (int)count;
}

int main(int argc, char **argv) {
    int go[2];
    int reports[2];
    if (argc < 2 || argc > 1 + USERS_MAX || pipe(go) < 0 || pipe(reports) < 0) {
        errx(EXIT_FAILURE, "usage: shares USER:PROCESSES... (up to %d users)", USERS_MAX);
    }
    int count = 0;
    for (int place = 1; place < argc; place++) {
        count += log_in(place, argv[place], go, reports[1]);
    }
    close(reports[1]);

    // All start together, with their code in memory, so that no wait for the disk is counted.
    struct tms used;
    spin_until(0);
    clock_t start = times(&used);
    while (count-- > 0) {
        write(go[1], &start, sizeof start);
    }
    long ticks[1 + USERS_MAX] = {0}; // the first is the sum
    for (struct report report; read(reports[0], &report, sizeof report) == sizeof report;) {
        ticks[report.user] += report.ticks;
        ticks[0] += report.ticks;
    }
    for (int place = 1; place < argc && ticks[0] > 0; place++) {
        printf("user%d %ld\n", atoi(argv[place]), (100 * ticks[place] + ticks[0] / 2) / ticks[0]);
    }
    return ticks[0] == 0;
}
