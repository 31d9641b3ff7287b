// The cases for fanout. This is a part of check.c.
#pragma once

#include "launch.h"

#include <poll.h>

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

// `check linger STATUS` closes its input, and exits a little later.
static int linger(int status) {
    close(STDIN_FILENO);
    usleep(100000);
    return status;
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

static void run_long_command(void) {
    static char line[6000] = "cat > copy #";
    memset(line + strlen(line), 'w', (size_t)draw(4200, 5000));
    APPEND(line, "\necho 'the  end'");
    feed_data(draw(1, 100));
    TRYING(TASK_SAYS("each as /bin/sh -c COMMAND"), "the command has %zu letters", strlen(line));
    run(WORDS("fanout", line), 0, "the  end\n", NULL);
    expect_copy("copy");
    rule = NULL;
}

static void fail_among_many(int failing) {
    char *words[COMMANDS_MAX + 2] = {"fanout"};
    for (int i = 1; i <= COMMANDS_MAX; i++) {
        words[i] = i == failing ? "exit 1" : "";
    }
    TRYING(TASK_SAYS("It exits with 0 if they all did, and otherwise with 1"),
           "only command %d of %d fails", failing, COMMANDS_MAX);
    run(words, 1, "", NULL);
    rule = NULL;
}

static void check_fanout(void) {
    copy_to(1, draw(1, 100));
    copy_to(draw(2, 3), draw(DATA_MAX * 3 / 4, DATA_MAX));
    copy_to(COMMANDS_MAX, draw(1, 100));
    copy_to(2, 1);
    copy_to(2, PIPE_BUF * draw(1, 4));
    copy_to(2, 0);
    for (int failing = 1; failing <= 3; failing++) {
        char *words[] = {"fanout", "cat", "cat", "cat", NULL};
        words[failing] = failing == 2 ? "kill -9 $$" : text_of("exit %d", draw(1, 255));
        run(words, 1, "", NULL);
    }
    run(WORDS("fanout", text_of("exit %d", draw(2, 255))), 1, "", NULL);
    run(WORDS("fanout", "exit 128", "exit 128"), 1, "", NULL);
    run(WORDS("fanout", "exit 1", "check linger 0", "exit 2"), 1, "", NULL);
    run(WORDS("fanout", "cat", "check linger 127", "cat"), 1, "", NULL);
    fail_among_many(draw(9, COMMANDS_MAX - 1));
    fail_among_many(COMMANDS_MAX);
    run_long_command();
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
    for (int fd = 3; fd < OPEN_MAX; fd++) {
        if (close(fd) == 0) {
            printf("descriptor %d is open\n", fd);
        }
    }
    if (signal(SIGPIPE, SIG_DFL) != SIG_DFL) {
        puts("SIGPIPE is ignored");
    }
    return 0;
}

// Some commands copy all of the input. The others stop reading, in several ways, and may fail.
static void run_drawn_commands(int count, int size, bool may_fail) {
    static char *const quitters[] = {
        "",       "true",          "head -n 1 > /dev/null", "check linger 0",
        "exit 3", "kill -PIPE $$", "check linger 1"};
    char *words[COMMANDS_MAX + 2] = {"fanout"};
    bool copies[COMMANDS_MAX + 1] = {0};
    int status = 0;
    copies[draw(1, count)] = true;
    for (int i = 1; i <= count; i++) {
        int kind = draw(0, may_fail ? 6 : 3);
        copies[i] |= draw(0, 2) == 0;
        words[i] = copies[i] ? text_of("cat > copy%d", i) : quitters[kind];
        status |= !copies[i] && kind > 3;
    }
    feed_data(size);
    TRYING(TASK_SAYS("A command that ends, or closes its input, must not harm the others"),
           "%d commands are given %d bytes", count, size);
    run(words, status, "", NULL);
    for (int i = 1; i <= count; i++) {
        if (copies[i]) {
            expect_copy(text_of("copy%d", i));
        }
    }
    rule = NULL;
}

// The input stays open. Each piece must reach all the commands before the next is written.
static void stream_pieces(int feed) {
    const int sizes[] = {1, 512, 1024, PIPE_BUF, draw(2, 500)};
    char *words[COMMANDS_MAX + 2] = {"fanout"};
    for (int i = 1; i <= COMMANDS_MAX; i++) {
        words[i] = text_of("check relay > copy%d", i);
    }
    launch(words);
    memset(data, 'x', PIPE_BUF);
    off_t sent = 0;
    for (int piece = 0; piece < 5; piece++) {
        sent += write(feed, data, (size_t)sizes[piece]);
        settle();
        for (int i = 1; i <= COMMANDS_MAX; i++) {
            struct stat copy = {0};
            stat(text_of("copy%d", i), &copy);
            EXPECT(copy.st_size == sent,
                   "the task says \"%s\", but after %ld bytes with no newline, command %d of `%s` "
                   "has %ld",
                   TASK_SAYS("Pass on what each read gives you at once"), (long)sent, i, command,
                   (long)copy.st_size);
        }
    }
    close(feed);
    finish(0, "", NULL);
}

// `check relay` is a cat that keeps nothing in a buffer.
static int relay(void) {
    for (ssize_t size; (size = read(STDIN_FILENO, data, sizeof data)) > 0;) {
        write(STDOUT_FILENO, data, (size_t)size);
    }
    return 0;
}

// The commands stop reading one after another, in an order that is drawn.
static void stream_to_quitters(int feed) {
    static char *const readers[] = {"read a", "read a; read b", "read a; read b; read c; exit 5"};
    int turn = draw(0, 2);
    launch(
        WORDS("fanout", readers[turn], readers[(turn + 1) % 3], readers[(turn + 2) % 3], "true"));
    for (int i = 0; i < 6 && !settle(); i++) {
        write(feed, "line\n", 5);
    }
    EXPECT(settle(), "`%s` should stop reading when no command is left to write to", command);
    finish(1, "", NULL);
}

// Gives the next program a new pipe as its input. Returns the writing end.
static int new_feed(void) {
    int ends[2];
    EXPECT(pipe(ends) == 0, "the check cannot make a pipe");
    close(input);
    input = ends[0];
    return ends[1];
}

// All the commands have ended before there is any input, so the first line reaches none.
static void stream_to_nobody(int feed, int count) {
    char *words[COMMANDS_MAX + 2] = {"fanout"};
    for (int i = 1; i <= count; i++) {
        words[i] = "";
    }
    launch(words);
    settle();
    write(feed, "line\n", 5);
    EXPECT(settle(),
           "the task says \"%s\", but `%s` is given a line after its commands have ended, and "
           "goes on to wait for another",
           TASK_SAYS("Once writing has failed for every command, stop reading"), command);
    finish(0, "", NULL);
}

// `check stall` closes its input, and lives on until the fifo `gate` has no writer.
static int stall(void) {
    char byte;
    int gate = open("gate", O_RDONLY);
    close(STDIN_FILENO);
    return (int)read(gate, &byte, 1);
}

static void stream_past_a_stalled_command(int feed) {
    mkfifo("gate", 0644);
    int gate = open("gate", O_RDWR);
    launch(WORDS("fanout", "check relay > copy1", "exec check stall", "check relay > copy2"));
    settle();
    size_t sent = 0;
    for (int line = 1; line <= 3; line++) {
        sent += (size_t)write(feed, "line\n", 5);
        settle();
    }
    for (int i = 1; i <= 2; i++) {
        size_t size;
        contents(text_of("copy%d", i), &size);
        EXPECT(size == sent,
               "the task says \"%s\", but the second command of `%s` closes its input and lives "
               "on, and another gets %zu of %zu bytes",
               TASK_SAYS("A command that ends, or closes its input, must not harm the others"),
               command, size, sent);
    }
    close(gate);
    close(feed);
    finish(0, "", NULL);
}

// The end of the input must reach every command, while one in any place among them lives on. If
// there is a line of input, fanout has learnt by then that this one does not read.
static void end_past_a_stalled_command(int count, int stalled, bool has_line) {
    int feed = new_feed();
    char *words[COMMANDS_MAX + 2] = {"fanout"};
    for (int i = 1; i <= count; i++) {
        words[i] = i == stalled ? "exec check stall" : "read a; read b; echo";
    }
    int gate = open("gate", O_RDWR);
    launch(words);
    settle();
    if (has_line) {
        write(feed, "line\n", 5);
        settle();
    }
    close(feed);
    settle();
    size_t ended; // each of the others prints one newline when its input has ended
    contents("output", &ended);
    EXPECT((int)ended == count - 1,
           "the task says \"%s\", but command %d of `%s` closes its input and lives on, and then "
           "only %zu of the other %d see their input end",
           TASK_SAYS("A command that ends, or closes its input, must not harm the others"), stalled,
           command, ended, count - 1);
    close(gate);
    char newlines[COMMANDS_MAX] = "";
    memset(newlines, '\n', ended);
    finish(0, newlines, NULL);
}

// Every command closes its input and lives on. So fanout must stop reading, but must still wait.
static void stream_to_stalled_commands(int feed) {
    int gate = open("gate", O_RDWR);
    launch(WORDS("fanout", "exec check stall", "exec check stall"));
    settle();
    for (int line = 1; line <= 2; line++) {
        write(feed, "line\n", 5);
        settle();
    }
    struct pollfd unread = {.fd = input, .events = POLLIN};
    EXPECT(poll(&unread, 1, 0) == 1,
           "the task says \"%s\", but `%s` reads on while its commands live with their input "
           "closed",
           TASK_SAYS("Once writing has failed for every command, stop reading"), command);
    EXPECT(!settle(),
           "the task says \"%s\", but `%s` ends while its commands, which have closed their "
           "input, have more to do",
           TASK_SAYS("It exits with 0 if they all did, and otherwise with 1"), command);
    close(gate);
    finish(0, "", NULL);
}

// All but one of the commands end without reading.
static void copy_to_only(int reader) {
    char *words[COMMANDS_MAX + 2] = {"fanout"};
    for (int i = 1; i <= COMMANDS_MAX; i++) {
        words[i] = i == reader ? "cat > copy" : "";
    }
    feed_data(draw(5 * PIPE_BUF, 9 * PIPE_BUF));
    TRYING(TASK_SAYS("A command that ends, or closes its input, must not harm the others"),
           "only command %d of %d reads", reader, COMMANDS_MAX);
    run(words, 0, "", NULL);
    expect_copy("copy");
    rule = NULL;
}

// The shell is /bin/sh whatever the environment says. This changes the environment, so it runs in
// a child.
static void run_beside_another_shell(void) {
    mkdir("shells", 0755);
    symlink("/bin/false", "shells/sh");
    setenv("PATH", "shells:/bin", 1);
    setenv("SHELL", "shells/sh", 1);
    TRYING(TASK_SAYS("each as /bin/sh -c COMMAND"), "PATH and SHELL lead to another sh");
    run(WORDS("fanout", "echo out"), 0, "out\n", NULL);
}

static void write_to_both_outputs(void) {
    TRYING(TASK_SAYS("no descriptor open but 0, 1 and 2"), "a command writes to 1 and 2");
    run(WORDS("fanout", "echo out; echo aside >&2", ""), 0, "out\n", "aside");
    rule = NULL;
}

static void check_streams(void) {
    size_t size;
    feed_data(0);
    char *inspectors[COMMANDS_MAX + 2] = {"fanout"};
    for (int i = 1; i <= COMMANDS_MAX; i++) {
        inspectors[i] = "check inherited";
    }
    run(inspectors, 0, "", NULL);
    TRYING(TASK_SAYS("Each reads, from a pipe of its own"), "there is only one command");
    run(WORDS("fanout", "check inherited"), 0, "", NULL);
    await_child(start_child(run_beside_another_shell));
    write_to_both_outputs();
    copy_to_only(1);
    copy_to_only(COMMANDS_MAX);
    feed_data(draw(DATA_MAX * 3 / 4, DATA_MAX));
    run(WORDS("fanout", "true", "cat > copy", "head -n 1 > /dev/null"), 0, "", NULL);
    expect_copy("copy");
    for (int i = 0; i < 6; i++) {
        run_drawn_commands(i < 5 ? draw(3, 6) : COMMANDS_MAX, draw(DATA_MAX / 2, DATA_MAX), i % 2);
    }

    int feed = new_feed();
    launch(WORDS("fanout", "true", "read a; echo $a; read b"));
    write(feed, "first\n", 6);
    EXPECT(!settle() && strcmp(contents("output", &size), "first\n") == 0,
           "`%s` should pass on a line while its input is still open", command);
    for (int i = 0; i < 4 && !settle(); i++) {
        write(feed, "more\n", 5);
    }
    EXPECT(settle(), "`%s` should stop reading when no command is left to write to", command);
    finish(0, "first\n", NULL);

    stream_to_quitters(new_feed());
    stream_to_nobody(new_feed(), 1);
    stream_to_nobody(new_feed(), COMMANDS_MAX);
    stream_past_a_stalled_command(new_feed());
    for (int has_line = 0; has_line <= 1; has_line++) {
        end_past_a_stalled_command(2, 1, has_line);
        end_past_a_stalled_command(2, 2, has_line);
        end_past_a_stalled_command(COMMANDS_MAX, draw(2, COMMANDS_MAX - 1), has_line);
    }
    stream_to_stalled_commands(new_feed());
    stream_pieces(new_feed());
}
