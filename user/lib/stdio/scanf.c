// Formatted input.
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "../internal.h"
#include "source.h"
#include "utf8.h"

struct conversion {
    long position;  // of the argument, from 1, or 0 for the next
    bool dropped;   // *
    bool allocates; // m
    long width;     // 0 if none is given
    struct type type;
    bool accepts[UCHAR_MAX + 1]; // for %c, %s and %[
};

enum outcome { MATCHED, MISMATCHED, INPUT_ENDED };

static void skip_space(struct source *source) {
    while (isspace(look(source))) {
        take(source);
    }
}

// Takes a character of UTF-8. -1 if the bytes are none.
static wchar_t take_wide(struct source *source) {
    unsigned char first = take(source);
    if (first < 0x80) {
        return first;
    }
    size_t size = first >= 0xf0 ? 4 : first >= 0xe0 ? 3 : 2;
    uint32_t c = first & 0xff >> size;
    for (size_t i = 1; i < size; i++) {
        if (first < 0xc0 || (look(source) & 0xc0) != 0x80) {
            return fail(EILSEQ);
        }
        c = c << 6 | (take(source) & 0x3f);
    }
    return utf8_size(c) == size ? (wchar_t)c : fail(EILSEQ);
}

// For %m: doubles the text whenever `length` is a power of two, so a NUL always fits.
static bool make_room(char **text, size_t length, size_t unit) {
    char *larger = (length & (length - 1)) == 0 ? realloc(*text, 2 * (length + 1) * unit) : *text;
    *text = larger ? larger : *text;
    return larger;
}

static bool scan_text(struct source *source, const struct conversion *how, void *target) {
    bool allocates = how->allocates && target;
    size_t most = how->width > 0 ? (size_t)how->width : how->type.letter == 'c' ? 1 : SIZE_MAX;
    size_t unit = how->type.wide ? sizeof(wchar_t) : 1;
    char *text = allocates ? NULL : target;
    size_t length = 0;
    for (; length < most && look(source) != EOF && how->accepts[look(source) & UCHAR_MAX];
         length++) {
        wchar_t c = how->type.wide ? take_wide(source) : take(source);
        if (c < 0 || (allocates && !make_room(&text, length, unit))) {
            free(allocates ? text : NULL);
            return false;
        }
        if (text) {
            memcpy(text + length * unit, &c, unit); // little-endian
        }
    }
    if (text && length > 0 && how->type.letter != 'c') {
        memset(text + length * unit, 0, unit);
    }
    if (allocates) {
        *(char **)target = text;
    }
    return length > 0;
}

// `at` follows the [. Returns the place after the ].
static const char *parse_set(const char *at, bool *accepts) {
    bool negated = *at == '^';
    memset(accepts, negated, UCHAR_MAX + 1);
    at += negated;
    for (const char *first = at; *at != '\0' && (*at != ']' || at == first); at++) {
        int c = (unsigned char)*at;
        at += at[1] == '-' && at[2] != ']' && at[2] != '\0' ? 2 : 0;
        for (; c <= (unsigned char)*at; c++) {
            accepts[c] = !negated;
        }
    }
    return *at == '\0' ? at : at + 1;
}

// Parses what follows a %. Returns the place after it.
static const char *parse(const char *at, struct conversion *how) {
    *how = (struct conversion){.position = __parse_position(&at)};
    for (; *at == '*' || *at == '\'' || *at == 'I'; at++) {
        how->dropped |= *at == '*';
    }
    how->width = __parse_count(&at);
    how->allocates = *at == 'm';
    at += how->allocates;
    how->type = __parse_type(&at);
    for (int c = 0; c <= UCHAR_MAX; c++) {
        how->accepts[c] = how->type.letter == 'c' || (how->type.letter == 's' && !isspace(c));
    }
    return how->type.letter == '[' ? parse_set(at, how->accepts) : at;
}

static void *target_at(va_list first, long position) {
    void *target = NULL;
    va_list list;
    va_copy(list, first);
    for (long i = 0; i < position; i++) {
        target = va_arg(list, void *);
    }
    va_end(list);
    return target;
}

static enum outcome match(struct source *source, unsigned char c) {
    if (look(source) != c) {
        return look(source) == EOF ? INPUT_ENDED : MISMATCHED;
    }
    take(source);
    return MATCHED;
}

static enum outcome convert(struct source *source, const struct conversion *how, void *target) {
    if (how->type.letter == 'n') {
        if (target) {
            memcpy(target, &source->taken, how->type.size); // little-endian
        }
        return MATCHED;
    }
    if (!__type_in(how->type, "c[")) {
        skip_space(source);
    }
    if (how->type.letter == '%' || look(source) == EOF) {
        return match(source, '%');
    }
    bool is_float = __type_in(how->type, FLOAT_LETTERS);
    if (!is_float && !__type_in(how->type, "diuoxXbp")) {
        return scan_text(source, how, target) ? MATCHED : MISMATCHED;
    }
    source->limit = how->width > 0 ? source->taken + how->width : LONG_MAX;
    bool found = (is_float ? __scan_float : __scan_integer)(source, how->type, target);
    source->limit = LONG_MAX;
    return found ? MATCHED : MISMATCHED;
}

static int scan(FILE *stream, const char *text, const char *format, va_list arguments) {
    struct source source = {.stream = stream, .text = text, .limit = LONG_MAX};
    enum outcome outcome = MATCHED;
    long position = 0;
    int assigned = 0;
    while (outcome == MATCHED && *format != '\0') {
        unsigned char c = *format++;
        if (isspace(c)) {
            skip_space(&source);
        } else if (c != '%') {
            outcome = match(&source, c);
        } else {
            struct conversion how;
            format = parse(format, &how);
            bool stores = !how.dropped && !__type_in(how.type, "%") && how.type.letter != '\0';
            position = how.position > 0 ? how.position : position + stores;
            outcome = convert(&source, &how, stores ? target_at(arguments, position) : NULL);
            assigned += outcome == MATCHED && stores && how.type.letter != 'n';
        }
    }
    return outcome == INPUT_ENDED && assigned == 0 ? EOF : assigned;
}

int vfscanf(FILE *stream, const char *format, va_list arguments) {
    return scan(stream, "", format, arguments);
}

int vscanf(const char *format, va_list arguments) {
    return vfscanf(stdin, format, arguments);
}

int vsscanf(const char *text, const char *format, va_list arguments) {
    return scan(NULL, text, format, arguments);
}

int scanf(const char *format, ...) {
    int count;
    WITH_ARGUMENTS(format, count = vscanf(format, arguments));
    return count;
}

int fscanf(FILE *stream, const char *format, ...) {
    int count;
    WITH_ARGUMENTS(format, count = vfscanf(stream, format, arguments));
    return count;
}

int sscanf(const char *text, const char *format, ...) {
    int count;
    WITH_ARGUMENTS(format, count = vsscanf(text, format, arguments));
    return count;
}
