// The last word of a line that is still being typed. The parser cannot tell of it, since it reads
// on until a command is whole. Nothing is run: of all expansions, only ~ and $NAME are done.
#pragma once

#include "../common/text.h"

#include <stdbool.h>

enum expected { EXPECT_COMMAND, EXPECT_PATH, EXPECT_DIRECTORY, EXPECT_NOTHING };

struct typed {
    char *word; // without its quoting; the caller frees it
    char quote; // the one that is open, or '\0'
    enum expected expected;
};

struct typed typed_word(const char *line);

// Adds bytes to such a word, quoted so that the shell reads them as they are.
void typed_add(struct text *text, const char *bytes, size_t size, char quote);
