// Runs one of the lab's programs, and compares what it does with what it should. This is a part of
// check.c.
#pragma once

#include "../runner/guest.h"
#include "../runner/task_says.h"

#include <fcntl.h>
#include <fugue.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/stat.h>

#define TEXT_MAX     16384
#define DATA_MAX     200000 // more than a pipe holds
#define COMMANDS_MAX 16
#define STUDENT      1000

#define WORDS(...)      ((char *[]){__VA_ARGS__, NULL})
#define ONE_OF(array)   ((array)[draw(0, (int)(sizeof(array) / sizeof *(array)) - 1)])
#define APPEND(to, ...) snprintf((to) + strlen(to), sizeof(to) - strlen(to), __VA_ARGS__)

// The program under test.
static char command[120];
static pid_t program;
static int ending;
static int input = STDIN_FILENO;
static bool is_short_of_descriptors;

// What the next runs put to the test, and what they are given. A failure tells both, if they are
// set.
static const char *rule;
static char setting[200];

#define TRYING(sentence, ...) (rule = (sentence), snprintf(setting, sizeof setting, __VA_ARGS__))

// The result outlasts any list of words.
static char *text_of(const char *format, int number) {
    static char texts[4 * COMMANDS_MAX][32];
    static int made;
    char *text = texts[made++ % (4 * COMMANDS_MAX)];
    snprintf(text, sizeof texts[0], format, number);
    return text;
}

static int create(const char *path) {
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0644);
    EXPECT(fd >= 0, "the check cannot make %s", path);
    return fd;
}

// The result lasts until the next call.
static char *contents(const char *path, size_t *size) {
    static char bytes[DATA_MAX + 2];
    int fd = open(path, O_RDONLY);
    ssize_t got = fd < 0 ? 0 : read(fd, bytes, sizeof bytes - 1);
    close(fd);
    *size = got < 0 ? 0 : (size_t)got;
    bytes[*size] = '\0';
    return bytes;
}

// The result lasts until the next call but two.
static char *on_one_line(const char *text) {
    static char copies[3][80];
    static int made;
    char *copy = copies[made++ % 3];
    snprintf(copy, sizeof copies[0], "%s", text);
    for (char *at = copy; (at = strchr(at, '\n')) != NULL;) {
        *at = '|';
    }
    return copy;
}

static void launch(char **words) {
    command[0] = '\0';
    for (char **word = words; *word != NULL; word++) {
        bool plain = **word != '\0' && strpbrk(*word, " $*") == NULL;
        APPEND(command, plain ? "%s%s" : "%s'%s'", word == words ? "" : " ", *word);
    }
    dprintf(STDOUT_FILENO, "$ %s\n", command); // the transcript then shows which one never ended
    program = fork();
    EXPECT(program >= 0, "the check cannot fork");
    if (program == 0) {
        dup2(input, STDIN_FILENO);
        dup2(create("output"), STDOUT_FILENO);
        dup2(create("errors"), STDERR_FILENO);
        for (int fd = 3; fd < 32; fd++) {
            close(fd);
        }
        for (int fd = 32; is_short_of_descriptors && fd < OPEN_MAX; fd++) {
            dup2(STDIN_FILENO, fd);
        }
        signal(SIGPIPE, SIG_DFL);
        execvp(words[0], words);
        _exit(126);
    }
}

// Counts the living processes that are younger than the check, and those of them that only
// another can wake.
static int count_others(int *waiting) {
    static struct procinfo table[PROC_MAX];
    memset(table, 0, sizeof table); // so that procinfo does not sleep for a page
    int count = procinfo(table, PROC_MAX);
    int living = 0;
    *waiting = 0;
    for (const struct procinfo *info = table; info < table + count; info++) {
        if (info->pid > getpid() && info->state != 'Z') {
            living++;
            *waiting += !strcmp(info->asleep_on, "pipe") || !strcmp(info->asleep_on, "child") ||
                        !strcmp(info->asleep_on, "poll");
        }
    }
    return living;
}

// Waits until the program has ended, or else can go no further. Returns whether it has ended.
static bool settle(void) {
    for (;; usleep(500)) {
        int waiting;
        bool is_still = count_others(&waiting) == waiting;
        if (program == 0 || waitpid(program, &ending, WNOHANG) == program) {
            program = 0;
            return true;
        }
        if (is_still) {
            return false;
        }
    }
}

// For the end of a message.
static const char *circumstances(void) {
    static char text[500];
    size_t size;
    const char *errors = contents("errors", &size);
    text[0] = '\0';
    if (rule != NULL) {
        APPEND(text, "; the task says \"%s\", and here %s", rule, setting);
    }
    if (size > 0) {
        APPEND(text, "; on standard error it says \"%s\"", on_one_line(errors));
    }
    if (is_short_of_descriptors) {
        APPEND(text, "; it has only 29 descriptors to spare");
    }
    return text;
}

// `complaint` is what standard error must mention, or NULL if nothing is asked of it.
static void finish(int status, const char *output, const char *complaint) {
    size_t size;
    int waiting;
    EXPECT(settle(),
           "`%s` never ends: all its processes wait for a pipe or a child. Who still has "
           "an end of a pipe open?",
           command);
    int living = count_others(&waiting);
    const char *more = circumstances();
    EXPECT(WIFEXITED(ending), "`%s` died of signal %d (%s)%s", command, WTERMSIG(ending),
           strsignal(WTERMSIG(ending)), more);
    EXPECT(living == 0, "`%s` ended before its children did%s", command, more);
    const char *found = contents("output", &size);
    size_t line = 0;
    for (size_t i = 0; found[i] != '\0' && found[i] == output[i]; i++) {
        if (found[i] == '\n' || i - line == 50) { // a long line is shown from near the difference
            line = found[i] == '\n' ? i + 1 : i - 20;
        }
    }
    EXPECT(strcmp(found, output) == 0,
           "`%s` should%s print \"%s\", but prints \"%s\" (| ends a line)%s", command,
           line > 0 ? " go on to" : "", on_one_line(output + line), on_one_line(found + line),
           more);
    EXPECT(WEXITSTATUS(ending) == status, "`%s` should exit with %d, but exits with %d%s", command,
           status, WEXITSTATUS(ending), more);
    EXPECT(complaint == NULL || strstr(contents("errors", &size), complaint) != NULL,
           "`%s` should mention \"%s\" on standard error%s", command, on_one_line(complaint), more);
}

static void run(char **words, int status, const char *output, const char *complaint) {
    launch(words);
    finish(status, output, complaint);
}
