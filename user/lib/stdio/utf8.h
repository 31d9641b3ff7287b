// There are no locales: outside a program, wide characters are always UTF-8.
#pragma once

#include <stddef.h>
#include <stdint.h>

#define UTF8_MAX 4

// How many bytes a character takes, or 0 if Unicode has no such character.
static inline size_t utf8_size(uint32_t c) {
    if (c > 0x10ffff || (c >= 0xd800 && c <= 0xdfff)) {
        return 0;
    }
    return 1 + (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
}

// Returns the size. The first of several bytes begins with a one for each of them.
static inline size_t utf8_encode(uint32_t c, char bytes[UTF8_MAX]) {
    size_t size = utf8_size(c);
    for (size_t i = size; i > 1; i--, c >>= 6) {
        bytes[i - 1] = (char)(0x80 | (c & 0x3f));
    }
    bytes[0] = (char)(size > 1 ? 0xff00 >> size | c : c);
    return size;
}
