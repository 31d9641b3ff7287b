// The table of commands, and the words that they take.
#include "sim/bcsh/command.h"

#include <strings.h>

#include "sim/disk.h"
#include "sim/words.h"

#define WORDS_MAX 10
#define A_PATH    (-1) // for `most`: the rest of the line is one word

static bool do_help(char **words);

static const struct command {
    const char *name;
    bool (*run)(char **words);
    int least; // words after the name
    int most;
    const char *arguments;
    const char *summary;
} commands[] = {
    {"getblk", do_getblk, 1, 1, "BLOCK", "get the block's buffer"},
    {"brelse", do_brelse, 1, 1, "BLOCK", "release it"},
    {"bread", do_bread, 1, 1, "BLOCK", "get it, with the block's contents"},
    {"breada", do_breada, 2, 2, "BLOCK AHEAD", "as bread, and start to read a second block"},
    {"bwrite", do_bwrite, 1, 2, "BLOCK [async]", "write a busy buffer, and give it up"},
    {"bdwrite", do_bdwrite, 1, 1, "BLOCK", "mark it for delayed write, and release it"},
    {"sync", do_sync, 0, 0, "", "write every delayed block, and wait"},
    {"complete", do_complete, 0, 2, "[BLOCK|all] [error]",
     "deliver a disk interrupt; by default for the oldest transfer"},
    {"as", do_as, 1, 1, "PID", "make the next calls as this process, from 1 to 16"},
    {"auto", do_auto, 1, 1, "on|off", "whether a process runs as soon as it is woken"},
    {"run", do_run, 0, 1, "[PID]", "run a woken process; by default all"},
    {"set", do_set, 2, 6, "BLOCK FLAG...", "set status bits: B, V, D, W or O, or their names"},
    {"reset", do_reset, 2, 6, "BLOCK FLAG...", "clear them"},
    {"buf", do_buf, 0, WORDS_MAX, "[BLOCK...]", "show buffer headers"},
    {"hash", do_hash, 0, WORDS_MAX, "[QUEUE...]", "show hash queues"},
    {"free", do_free, 0, 0, "", "show the free list, head first"},
    {"ps", do_ps, 0, 0, "", "show the processes, and the transfers at the disk"},
    {"init", do_init, 0, 2, "[NBUF [NHASH]]", "start again with the book's pool, or an empty one"},
    {"source", do_source, 1, A_PATH, "FILE", "run a script"},
    {"save", do_save, 1, A_PATH, "FILE", "save the trace, for scripts/trace-page"},
    {"help", do_help, 0, 1, "[COMMAND]", "show this list"},
    {"quit", do_quit, 0, 0, "", "leave; so do `exit` and ^D"},
    {0},
};

static const struct command *find(const char *name) {
    const char *proper = strcasecmp(name, "exit") == 0 ? "quit" : name;
    for (const struct command *command = commands; command->name != NULL; command++) {
        if (strcasecmp(proper, command->name) == 0) {
            return command;
        }
    }
    complain("there is no command '%s' (see `help`)", name);
    return NULL;
}

static void explain(const struct command *command) {
    printf("  %-8s %-20s %s\n", command->name, command->arguments, command->summary);
}

static bool do_help(char **words) {
    if (words[0] != NULL) {
        const struct command *command = find(words[0]);
        if (command != NULL) {
            explain(command);
        }
        return command != NULL;
    }
    for (const struct command *command = commands; command->name != NULL; command++) {
        explain(command);
    }
    puts("Flags: B busy, V valid, D delayed write, I I/O in progress, W wanted, O old,\n"
         "A asynchronous, E error. A # begins a comment.");
    return true;
}

bool read_number(const char *word, const char *what, int low, int high, int *number) {
    return parse_number(word, low, high, number) ||
           complain("%s is a number from %d to %d, not '%s'", what, low, high, word);
}

bool read_block(const char *word, uint32_t *block) {
    int number = 0;
    bool good = read_number(word, "a block", 0, SIM_BLOCKS - 1, &number);
    *block = (uint32_t)number;
    return good;
}

struct buf *read_cached_block(const char *word) {
    uint32_t block;
    if (!read_block(word, &block)) {
        return NULL;
    }
    struct buf *bp = hash_find(0, block);
    if (bp == NULL) {
        complain("block %u is not in the cache (see `hash`)", block);
    }
    return bp;
}

// A # inside a word may be part of a file's name.
static void drop_comment(char *line) {
    for (char *mark = strchr(line, '#'); mark != NULL; mark = strchr(mark + 1, '#')) {
        if (mark == line || strchr(WHITE_SPACE, mark[-1]) != NULL) {
            *mark = '\0';
            return;
        }
    }
}

bool command_run(char *line) {
    drop_comment(line);
    char *name = trim(line);
    if (*name == '\0') {
        return true;
    }
    char *rest = name + strcspn(name, WHITE_SPACE);
    if (*rest != '\0') {
        *rest++ = '\0';
    }
    const struct command *command = find(name);
    if (command == NULL) {
        return false;
    }
    char *words[WORDS_MAX + 1] = {0};
    int count;
    if (command->most == A_PATH) {
        words[0] = trim(rest);
        count = words[0][0] != '\0';
    } else {
        count = split_words(rest, words, command->most);
    }
    if (count < command->least) {
        return complain("usage: %s %s", command->name, command->arguments);
    }
    return command->run(words);
}
