// The cases for retry. This is a part of check.c.
#pragma once

#include "launch.h"

#define TRIES_MAX    100
#define OUTCOMES_MAX 16

// `check act OUTCOME...` prints which run this is, and ends as that outcome says: with an exit
// status, or of the signal whose number follows a minus.
static int act(int count, char **outcomes) {
    int fd = open("runs", O_WRONLY | O_APPEND);
    write(fd, "+", 1);
    int nth = (int)lseek(fd, 0, SEEK_CUR);
    dprintf(STDOUT_FILENO, "run %d\n", nth);
    int outcome = nth <= count ? atoi(outcomes[nth - 1]) : 0;
    if (outcome < 0) {
        signal(-outcome, SIG_DFL);
        kill(getpid(), -outcome);
    }
    return outcome;
}

static void retry_after(int failures, int limit, const int *outcomes) {
    char *words[OUTCOMES_MAX + 5] = {"retry", text_of("%d", limit), "check", "act"};
    static char wanted[TEXT_MAX];
    wanted[0] = '\0';
    for (int i = 1; i <= failures; i++) {
        int outcome = outcomes != NULL ? outcomes[i - 1] : draw(1, 120) + 128 * (i == 2);
        words[3 + i] = text_of("%d", outcome);
        if (i <= limit) {
            APPEND(wanted, "run %d\ntry %d: %s %d\n", i, i, outcome < 0 ? "signal" : "exit",
                   abs(outcome));
        }
    }
    if (failures < limit) {
        APPEND(wanted, "run %d\n", failures + 1);
    }
    close(create("runs"));
    run(words, failures >= limit, wanted, NULL);
}

// Each outcome comes once, in an order that is drawn, and then the command succeeds.
static void retry_after_each(int *outcomes, int count) {
    for (int i = 1; i < count; i++) {
        int place = draw(0, i);
        int moved = outcomes[place];
        outcomes[place] = outcomes[i];
        outcomes[i] = moved;
    }
    retry_after(count, count + draw(1, 2), outcomes);
}

static void retry_with_many_arguments(void) {
    static char long_word[5000];
    static char *words[1100] = {"retry", "1", "printf", "[%s]", "-n", "--", long_word};
    static char wanted[TEXT_MAX];
    memset(long_word, 'w', (size_t)draw(4100, 4900));
    APPEND(wanted, "[-n][--][%s]", long_word);
    int count = draw(1030, 1090);
    for (int i = 7; i < count; i++) {
        words[i] = "x";
        APPEND(wanted, "[x]");
    }
    TRYING(TASK_SAYS("gets its arguments unchanged"), "there are %d, and one has %zu letters",
           count - 3, strlen(long_word));
    run(words, 0, wanted, NULL);
}

static void retry_from_another_folder(void) {
    mkdir("tools", 0755);
    symlink("/bin/echo", "tools/say");
    setenv("PATH", "/nowhere:/bin:tools", 1);
    TRYING(TASK_SAYS("The command is looked for in PATH"), "PATH is %s, and say is in tools",
           getenv("PATH"));
    run(WORDS("retry", "1", "say", "found"), 0, "found\n", NULL);
    run(WORDS("retry", "1", "tools/say", "found"), 0, "found\n", NULL);
}

// Neither /bin nor the current directory counts for more than PATH says.
static void retry_only_from_path(void) {
    mkdir("first", 0755);
    symlink("/bin/echo", "first/false");
    symlink("/bin/echo", "nearby");
    setenv("PATH", "first:/bin", 1);
    TRYING(TASK_SAYS("The command is looked for in PATH"),
           "PATH is first:/bin, first/false is echo, and nearby is only in the current directory");
    run(WORDS("retry", "1", "false", "found"), 0, "found\n", NULL);
    run(WORDS("retry", "1", "nearby"), 1, "try 1: exit 127\n", "nearby");
}

// The second try cannot be run, although the first could.
static void retry_what_vanishes(void) {
    int fd = create("once");
    dprintf(fd, "#!/bin/sh\nrm once\nexit 3\n");
    close(fd);
    chmod("once", 0755);
    TRYING(TASK_SAYS("If the command cannot be run, name it on standard error"),
           "the command removes its own file, and exits with 3");
    run(WORDS("retry", "3", "./once"), 1, "try 1: exit 3\ntry 2: exit 127\ntry 3: exit 127\n",
        "./once");
}

static void check_retry(void) {
    int limit = draw(3, 6);
    retry_after(0, 1, NULL);
    retry_after(limit, limit, NULL);
    retry_after(limit - 1, limit, NULL);
    retry_after(draw(1, 3), TRIES_MAX, NULL);
    run(WORDS("retry", "1", "printf", "[%s]", "a  b", "", "$PATH", "*"), 0, "[a  b][][$PATH][*]",
        NULL);

    TRYING(TASK_SAYS("runs the command until it exits with 0, but at most N times"),
           "the command runs, and fails");
    retry_after(2, 1, NULL);
    retry_after_each((int[]){1, 2, 126, 127, 128, 128 + SIGKILL, 255}, 7);
    static char wanted[TEXT_MAX];
    for (int i = 1; i <= TRIES_MAX; i++) {
        APPEND(wanted, "try %d: exit 1\n", i);
    }
    run(WORDS("retry", "100", "false"), 1, wanted, NULL);
    retry_with_many_arguments();
    retry_from_another_folder();
}

static void check_endings(void) {
    int outcomes[] = {-SIGHUP,  -SIGINT,  -SIGQUIT, -SIGABRT, -SIGKILL,     -SIGUSR1,
                      -SIGSEGV, -SIGPIPE, -SIGALRM, -SIGTERM, draw(1, 255), draw(1, 255)};
    retry_after_each(outcomes, 12);
    TRYING(TASK_SAYS("print try K: signal NUMBER instead"), "each try dies of another signal");
    retry_after_each((int[]){-SIGILL, -SIGTRAP, -SIGBUS, -SIGFPE, -SIGUSR2, -SIGXFSZ}, 6);
    rule = NULL;
    retry_after(3, 3, (int[]){draw(1, 255), -SIGKILL, -SIGTERM});
    char *missing = text_of("missing%d", draw(1, 999));
    run(WORDS("retry", "2", missing), 1, "try 1: exit 127\ntry 2: exit 127\n", missing);
    close(create("plain"));
    TRYING(TASK_SAYS("If the command cannot be run, name it on standard error"),
           "the file is there, but nobody may execute it");
    run(WORDS("retry", "2", "./plain"), 1, "try 1: exit 127\ntry 2: exit 127\n", "./plain");
    TRYING(TASK_SAYS("If the command cannot be run, name it on standard error"),
           "it is a directory, or lies below a file");
    run(WORDS("retry", "1", "/etc"), 1, "try 1: exit 127\n", "/etc");
    run(WORDS("retry", "1", "plain/below"), 1, "try 1: exit 127\n", "plain/below");
    retry_what_vanishes();
    retry_only_from_path();
    rule = NULL;
    run(WORDS("retry", "1", ""), 1, "try 1: exit 127\n", NULL);
    run(WORDS("retry"), 2, "", "usage");
    run(WORDS("retry", "3"), 2, "", "usage");
    for (char **limit = WORDS("0", "101", "-1", "2x", "x", "", "1.5", "0x2", "257", "1000", "65537",
                              "4294967297", "18446744073709551617", "-4294967295", "1:", "100x");
         *limit != NULL; limit++) {
        run(WORDS("retry", *limit, "echo", "started"), 2, "", "usage");
    }
}
