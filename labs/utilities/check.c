// Runs retry, weigh and fanout on cases that are drawn from a seed. It needs CPUS=1, so that no
// process changes state while it looks at them all.
#include "../runner/guest.h"

#include <fcntl.h>
#include <fugue.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/stat.h>

#define TEXT_MAX     2048
#define DATA_MAX     200000 // more than a pipe holds
#define COMMANDS_MAX 16
#define STUDENT      1000

#define WORDS(...)      ((char *[]){__VA_ARGS__, NULL})
#define APPEND(to, ...) snprintf((to) + strlen(to), sizeof(to) - strlen(to), __VA_ARGS__)

// The program under test.
static char command[200];
static pid_t program;
static int ending;
static int input = STDIN_FILENO;
static bool is_short_of_descriptors;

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
    static char copies[3][140];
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
        for (int fd = 3; fd < 16; fd++) {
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
    static char text[300];
    size_t size;
    const char *errors = contents("errors", &size);
    text[0] = '\0';
    if (size > 0) {
        APPEND(text, "; on standard error it says \"%s\"", on_one_line(errors));
    }
    if (is_short_of_descriptors) {
        APPEND(text, "; this tree has more directories than it has descriptors to spare");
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
    EXPECT(WIFEXITED(ending), "`%s` died of signal %d (%s)", command, WTERMSIG(ending),
           strsignal(WTERMSIG(ending)));
    EXPECT(count_others(&waiting) == 0, "`%s` ended before its children did", command);
    const char *more = circumstances();
    const char *found = contents("output", &size);
    size_t line = 0;
    for (size_t i = 0; found[i] != '\0' && found[i] == output[i]; i++) {
        line = found[i] == '\n' ? i + 1 : line;
    }
    EXPECT(strcmp(found, output) == 0,
           "`%s` should%s print \"%s\", but prints \"%s\" (| ends a line)%s", command,
           line > 0 ? " go on to" : "", on_one_line(output + line), on_one_line(found + line),
           more);
    EXPECT(WEXITSTATUS(ending) == status, "`%s` should exit with %d, but exits with %d%s", command,
           status, WEXITSTATUS(ending), more);
    EXPECT(complaint == NULL || strstr(contents("errors", &size), complaint) != NULL,
           "`%s` should mention \"%s\" on standard error", command, complaint);
}

static void run(char **words, int status, const char *output, const char *complaint) {
    launch(words);
    finish(status, output, complaint);
}

// `check act OUTCOME...` prints which run this is, and ends as that outcome says: with an exit
// status, or of the signal whose number follows a minus.
static int act(int count, char **outcomes) {
    int fd = open("runs", O_WRONLY | O_APPEND);
    write(fd, "+", 1);
    int nth = (int)lseek(fd, 0, SEEK_CUR);
    dprintf(STDOUT_FILENO, "run %d\n", nth);
    int outcome = nth <= count ? atoi(outcomes[nth - 1]) : 0;
    if (outcome < 0) {
        kill(getpid(), -outcome);
    }
    return outcome;
}

static void retry_after(int failures, int limit, bool by_signals) {
    static const int signals[] = {SIGKILL, SIGTERM, SIGUSR1};
    char *words[16] = {"retry", text_of("%d", limit), "check", "act"};
    char wanted[TEXT_MAX] = "";
    for (int i = 1; i <= failures; i++) {
        int outcome = by_signals && i % 2 ? -signals[draw(0, 2)] : draw(1, 120) + 128 * (i == 2);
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

static void check_retry(void) {
    int limit = draw(3, 6);
    retry_after(0, 1, false);
    retry_after(limit, limit, false);
    retry_after(limit - 1, limit, false);
    retry_after(draw(1, 3), 100, false);
    run(WORDS("retry", "1", "printf", "[%s]", "a  b", "", "$PATH", "*"), 0, "[a  b][][$PATH][*]",
        NULL);
}

static void check_endings(void) {
    retry_after(draw(3, 5), draw(4, 6), true);
    char *missing = text_of("missing%d", draw(1, 999));
    run(WORDS("retry", "2", missing), 1, "try 1: exit 127\ntry 2: exit 127\n", missing);
    run(WORDS("retry"), 2, "", "usage");
    run(WORDS("retry", "3"), 2, "", "usage");
    for (char **limit = WORDS("0", "101", "-1", "2x", "", "4294967297"); *limit != NULL; limit++) {
        run(WORDS("retry", *limit, "true"), 2, "", "usage");
    }
}

static int files, bytes; // made since the last line of `weights`
static char weights[TEXT_MAX];

static void add_file(const char *path) {
    int fd = create(path);
    int size = draw(0, 3) == 0 ? 0 : draw(1, 90000);
    ftruncate(fd, size);
    close(fd);
    files++;
    bytes += size;
}

static void add_tree(const char *path, int depth) {
    mkdir(path, 0755);
    char **names =
        WORDS("plain", ".hidden", "..more", "with space", "a-name-of-thirty-letters-or-so");
    for (int i = 0, folder = draw(0, 4); i < 5; i++) {
        char below[PATH_MAX];
        snprintf(below, sizeof below, "%s/%s", path, names[i]);
        if (i == folder && depth > 0) {
            add_tree(below, depth - 1);
        } else {
            add_file(below);
        }
    }
}

static void add_weight(const char *path) {
    APPEND(weights, "%d %d %s\n", bytes, files, path);
    files = bytes = 0;
}

static void check_weigh(void) {
    add_file("file");
    add_weight("file");
    mkdir("empty", 0755);
    add_weight("empty");
    add_tree("flat", 0);
    add_weight("flat");
    add_tree("deep", draw(8, 11));
    add_weight("deep/");
    run(WORDS("weigh", "file", "empty", "flat", "deep/"), 0, weights, NULL);
    run(WORDS("weigh"), 2, "", "usage");
}

static void weigh_past_faults(void) {
    setuid(STUDENT);
    mkdir("own", 0755);
    chdir("own");
    add_tree("open", 1);
    mkdir("open/shut", 0);
    add_file("open/after");
    add_weight("open");
    run(WORDS("weigh", "open"), 1, weights, "open/shut");
    weights[0] = '\0';
    add_weight("nothing");
    add_file("file");
    add_weight("file");
    run(WORDS("weigh", "nothing", "file"), 1, weights, "nothing");
    add_tree("unsearchable", 0);
    chmod("unsearchable", 0444);
    run(WORDS("weigh", "unsearchable"), 1, "0 0 unsearchable\n", "unsearchable");
}

static void check_links(void) {
    await_child(start_child(weigh_past_faults));
    add_tree("odd", 1);
    symlink("/bin/sh", "odd/to-file");
    symlink("/etc", "odd/to-folder");
    symlink("nowhere", "odd/dangling");
    mkfifo("odd/fifo", 0644);
    add_weight("odd");
    add_weight("odd/to-folder");
    run(WORDS("weigh", "odd", "odd/to-folder"), 0, weights, NULL);

    weights[0] = '\0';
    mkdir("twins", 0755);
    mkdir("twins/second", 0755);
    for (int i = draw(140, 180); i > 0; i--) {
        add_file(text_of("twins/%d", i));
        link(text_of("twins/%d", i), text_of("twins/second/%d", i));
    }
    APPEND(weights, "%d %d twins\n", bytes, files);
    add_weight("twins/second");
    run(WORDS("weigh", "twins", "twins/second"), 0, weights, NULL);

    weights[0] = '\0';
    mkdir("wide", 0755);
    for (int i = 0; i < 40; i++) {
        mkdir(text_of("wide/%d", i), 0755);
    }
    add_weight("wide");
    is_short_of_descriptors = true;
    run(WORDS("weigh", "wide"), 0, weights, NULL);
}

static char data[DATA_MAX];
static size_t data_size;

static void feed_data(int size) {
    data_size = (size_t)size;
    for (int i = 0; i < size; i++) {
        data[i] = (char)(rand() >> 8);
    }
    int fd = create("data");
    write(fd, data, data_size);
    close(fd);
    input = input == STDIN_FILENO ? open("data", O_RDONLY) : input;
    lseek(input, 0, SEEK_SET);
}

static void expect_copy(const char *path) {
    size_t size;
    const char *found = contents(path, &size);
    EXPECT(size == data_size && memcmp(found, data, size) == 0,
           "`%s` was given %zu bytes, but the %zu in %s are not the same", command, data_size, size,
           path);
    unlink(path);
}

static void copy_to(int count, int size) {
    char *words[COMMANDS_MAX + 2] = {"fanout"};
    for (int i = 1; i <= count; i++) {
        words[i] = text_of("cat > copy%d", i);
    }
    feed_data(size);
    run(words, 0, "", NULL);
    for (int i = 1; i <= count; i++) {
        expect_copy(text_of("copy%d", i));
    }
}

static void check_fanout(void) {
    copy_to(1, draw(1, 100));
    copy_to(draw(2, 3), draw(DATA_MAX * 3 / 4, DATA_MAX));
    copy_to(COMMANDS_MAX, draw(1, 100));
    copy_to(2, 0);
    for (int failing = 1; failing <= 3; failing++) {
        char *words[] = {"fanout", "cat", "cat", "cat", NULL};
        words[failing] = failing == 2 ? "kill -9 $$" : text_of("exit %d", draw(1, 255));
        run(words, 1, "", NULL);
    }
    char *too_many[COMMANDS_MAX + 3] = {"fanout"};
    run(too_many, 2, "", "usage");
    for (int i = 1; i <= COMMANDS_MAX + 1; i++) {
        too_many[i] = "echo started";
    }
    run(too_many, 2, "", "usage");
}

// `check inherited` prints whatever a command should not have been left.
static int inherited(void) {
    struct stat source;
    if (fstat(STDIN_FILENO, &source) != 0 || !S_ISFIFO(source.st_mode)) {
        puts("descriptor 0 is not a pipe");
    }
    for (int fd = 3; fd < 64; fd++) {
        if (close(fd) == 0) {
            printf("descriptor %d is open\n", fd);
        }
    }
    if (signal(SIGPIPE, SIG_DFL) != SIG_DFL) {
        puts("SIGPIPE is ignored");
    }
    return 0;
}

static void check_streams(void) {
    size_t size;
    feed_data(0);
    run(WORDS("fanout", "check inherited", "check inherited"), 0, "", NULL);
    feed_data(draw(DATA_MAX * 3 / 4, DATA_MAX));
    run(WORDS("fanout", "true", "cat > copy", "head -n 1 > /dev/null"), 0, "", NULL);
    expect_copy("copy");

    int ends[2];
    pipe(ends);
    input = ends[0];
    launch(WORDS("fanout", "true", "read a; echo $a; read b"));
    write(ends[1], "first\n", 6);
    EXPECT(!settle() && strcmp(contents("output", &size), "first\n") == 0,
           "`%s` should pass on a line while its input is still open", command);
    for (int i = 0; i < 4 && !settle(); i++) {
        write(ends[1], "more\n", 5);
    }
    EXPECT(settle(), "`%s` should stop reading when no command is left to write to", command);
    finish(0, "first\n", NULL);
}

int main(int argc, char **argv) {
    static const struct part parts[] = {{"retry", check_retry},
                                        {"endings", check_endings},
                                        {"weigh", check_weigh},
                                        {"links", check_links},
                                        {"fanout", check_fanout},
                                        {"streams", check_streams},
                                        {0}};
    if (argc > 1 && strcmp(argv[1], "act") == 0) {
        return act(argc - 2, argv + 2);
    }
    if (argc > 1 && strcmp(argv[1], "inherited") == 0) {
        return inherited();
    }
    char folder[] = "/tmp/check-XXXXXX";
    EXPECT(mkdtemp(folder) != NULL && chmod(folder, 0777) == 0 && chdir(folder) == 0,
           "the check cannot make a folder in /tmp");
    return run_part(parts, argc, argv);
}
