// How printf lays out one value.
#pragma once

#include <stdint.h>

#include "conversion.h"
#include "format.h"

#define NO_PRECISION (-1)

struct field {
    bool left;        // the flag -
    bool zeros;       // 0
    bool alternate;   // #
    const char *sign; // what + or a space puts before a number that is not negative
    long width;
    long precision;
    struct type type;
};

static inline void put(struct sink *sink, const char *bytes, size_t size) {
    if (size > 0) {
        sink->put(sink, bytes, size);
        sink->count += size;
    }
}

void __put_repeated(struct sink *sink, char c, long count);

// Puts all of a field that comes before its `length` bytes of body. Returns the spaces due after.
long __open_field(struct sink *sink, const struct field *how, const char *prefix, long length);

void __put_text(struct sink *sink, struct field how, const char *prefix, const char *text,
                size_t length);
void __put_integer(struct sink *sink, struct field how, const char *prefix, uint64_t value,
                   unsigned base);

// Puts `count` characters, or those before a NUL if that is -1. False if one is not Unicode.
bool __put_wide(struct sink *sink, struct field how, const wchar_t *text, long count);

// `value` points to a double or a long double, of that size.
void __put_float(struct sink *sink, struct field how, const void *value, size_t size);
