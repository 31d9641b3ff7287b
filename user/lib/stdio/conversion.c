#include "conversion.h"

#include <limits.h>
#include <string.h>

#include "../internal.h"

long __parse_count(const char **at) {
    long count = 0;
    for (; **at >= '0' && **at <= '9'; ++*at) {
        count = smaller(count * 10 + **at - '0', INT_MAX);
    }
    return count;
}

long __parse_position(const char **at) {
    const char *end = *at;
    long position = __parse_count(&end);
    if (position == 0 || *end != '$') {
        return 0;
    }
    *at = end + 1;
    return position;
}

// C23's w32 gives the bits outright, and wf32 asks for a fast type with as many.
static void parse_bits(const char **at, struct type *type) {
    bool fast = (*at)[1] == 'f';
    const char *end = *at + 1 + fast;
    long bits = __parse_count(&end);
    if (bits == 8 || bits == 16 || bits == 32 || bits == 64) {
        size_t fast_size = bits == 8    ? sizeof(__INT_FAST8_TYPE__)
                           : bits == 64 ? sizeof(__INT_FAST64_TYPE__)
                                        : sizeof(__INT_FAST32_TYPE__);
        type->size = fast ? fast_size : (size_t)bits / CHAR_BIT;
        *at = end;
    }
}

struct type __parse_type(const char **at) {
    struct type type = {.size = sizeof(int)};
    if (**at == 'w') {
        parse_bits(at, &type);
    }
    for (; **at != '\0' && strchr("hlLqjzZt", **at); ++*at) {
        type.size = **at != 'h' ? sizeof(long) : type.size == sizeof(int) ? sizeof(short) : 1;
        type.widest |= **at == 'L' || **at == 'q' || (**at == 'l' && type.wide);
        type.wide |= **at == 'l';
    }
    type.letter = **at;
    *at += **at != '\0';
    if (type.letter == 'C' || type.letter == 'S') {
        type.letter = type.letter == 'C' ? 'c' : 's';
        type.wide = true;
    }
    return type;
}

bool __type_in(struct type type, const char *letters) {
    return type.letter != '\0' && strchr(letters, type.letter);
}
