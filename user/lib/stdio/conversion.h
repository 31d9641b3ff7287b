// What follows a % in the format of printf or scanf, in the parts that both have.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// The type of an argument.
struct type {
    char letter; // '\0' if the format ended first
    size_t size; // of an integer, as hh, h, l and the others give it
    bool wide;   // l, which also makes a character wide and scanf's float a double
    bool widest; // L or ll, which also make a long double
};

// Each of these moves *at past what it reads.

// Digits, up to INT_MAX. 0 if there are none.
long __parse_count(const char **at);

// The number of an argument, as in %2$d. 0 if there is none.
long __parse_position(const char **at);

struct type __parse_type(const char **at);

// Whether the type's letter is among these.
bool __type_in(struct type type, const char *letters);

#define FLOAT_LETTERS "aAeEfFgG"
