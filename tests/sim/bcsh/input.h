// Reading lines from a terminal or a script, however an editor has saved it.
#pragma once

#include <stdbool.h>
#include <stdio.h>

#define LINE_BYTES_MAX 4096

struct input {
    FILE *file;
    const char *name;  // for messages; NULL at a terminal
    int number;        // of the line last read
    const char *error; // what was wrong with that line, or NULL
    bool after_return; // it ended in CR, so an LF may still belong to it
    char line[LINE_BYTES_MAX];
};

// Reads the next line, without its LF, CRLF or CR or a byte-order mark. False at the end.
bool input_next(struct input *input);
