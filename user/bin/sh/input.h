// Where commands come from: a string, a script or standard input.
#pragma once

#include "../common/text.h"

#include <stdbool.h>

#define END_OF_INPUT (-1)

struct input {
    struct text text; // all of a string or script; one line of standard input
    size_t at;
    int line;
    bool from_stdin;
    bool prompts;
    bool continued;   // within a command, so the next prompt is PS2
    bool in_document; // within a here-document, where Tab is a character like any other
    bool ended;
    bool cancelled; // by ^C at a prompt
};

void input_from_string(struct input *input, const char *string);
void input_from_stdin(struct input *input, bool prompts);

// Drops a byte-order mark and the CR of each CRLF. Returns 0, or complains and returns a status.
int input_from_file(struct input *input, const char *path);

// Waits for a new line only if the last has been used up.
int input_peek(struct input *input);
int input_take(struct input *input);

// Takes `expected` if the current line goes on with it.
bool input_accept(struct input *input, const char *expected);

// Forgets the rest of a line from standard input, after an error.
void input_drop_line(struct input *input);
void input_close(struct input *input);
