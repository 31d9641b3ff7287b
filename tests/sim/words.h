// Reading what users type, for bcsh and the explorer.
#pragma once

#include <stdbool.h>

#define WHITE_SPACE " \t\r\n\f\v"

// Cuts the white space off the end of `text`, and returns its first other character.
char *trim(char *text);

// Splits `text` in place at white space. Returns the count of words, or -1 if there are over `max`.
int split_words(char *text, char **words, int max);

// Whether `word` is a decimal number from `low` to `high`. If so, stores it.
bool parse_number(const char *word, int low, int high, int *number);
