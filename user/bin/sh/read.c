// The read command.
#include "builtins.h"

#include "fields.h"
#include "shell.h"
#include "variables.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// `kinds` has one of these for each byte of the line. An escaped byte is always PLAIN.
enum { PLAIN = 'p', BLANK = 'b', SEPARATOR = 's' };

struct line {
    struct text bytes;
    struct text kinds;
};

static void add(struct line *line, char c, bool escaped) {
    bool separates = !escaped && strchr(field_separators(), c) != NULL;
    text_add(&line->bytes, c);
    text_add(&line->kinds, !separates ? PLAIN : isspace((unsigned char)c) ? BLANK : SEPARATOR);
}

// False if the input ended before the line did.
static bool read_reply(struct line *line, bool raw) {
    bool escaped = false;
    for (char c; read(STDIN_FILENO, &c, 1) == 1;) {
        if (c == '\n' && !escaped) {
            return true;
        }
        bool escapes = c == '\\' && !raw && !escaped;
        if (!escapes && c != '\n' && c != '\0') {
            add(line, c, escaped);
        }
        escaped = escapes;
    }
    return false;
}

static size_t skip(const struct line *line, size_t at, char kind) {
    while (at < line->kinds.size && line->kinds.bytes[at] == kind) {
        at++;
    }
    return at;
}

// The last name gets all that is left, unless that is one field and its separator.
static void distribute(const struct line *line, char **names) {
    size_t size = line->bytes.size;
    size_t at = skip(line, 0, BLANK);
    for (; *names != NULL; names++) {
        size_t start = at;
        size_t end = skip(line, start, PLAIN);
        at = skip(line, end, BLANK);
        if (at < size && line->kinds.bytes[at] == SEPARATOR) {
            at = skip(line, at + 1, BLANK);
        }
        if (names[1] == NULL && at < size) {
            for (end = size; line->kinds.bytes[end - 1] == BLANK; end--) {
            }
        }
        char *value = copy_bytes(line->bytes.bytes + start, end - start);
        variable_set(*names, value, 0);
        free(value);
    }
}

int read_command(char **argv) {
    static char *default_names[] = {"REPLY", NULL};
    bool raw = false;
    for (argv++; *argv != NULL && **argv == '-'; argv++) {
        if (strcmp(*argv, "-r") == 0) {
            raw = true;
        } else if (strcmp(*argv, "-p") == 0 && argv[1] != NULL) {
            fputs(*++argv, stderr);
        } else {
            complain("unknown option %s", *argv);
            return STATUS_ERROR;
        }
    }
    for (char **name = argv; *name != NULL; name++) {
        if (!is_name(*name)) {
            complain("%s: a name must be letters, digits and _", *name);
            return STATUS_ERROR;
        }
    }
    struct line line = {0};
    text_add_string(&line.bytes, "");
    bool complete = read_reply(&line, raw);
    distribute(&line, *argv != NULL ? argv : default_names);
    free(line.bytes.bytes);
    free(line.kinds.bytes);
    return complete ? 0 : 1;
}
