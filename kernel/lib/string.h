// Bytes and strings, with their standard meanings. The compiler also makes calls to the first
// three.
#pragma once

#include <stddef.h>
#include <stdint.h>

void *memcpy(void *to, const void *from, size_t size);
void *memmove(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);
int memcmp(const void *a, const void *b, size_t size);
size_t strlen(const char *text);
int strcmp(const char *a, const char *b);

// Copies as much as fits in `size` bytes, and always ends it with a NUL.
void string_copy(char *to, const char *from, size_t size);

typedef uint64_t __attribute__((may_alias)) string_word;

#define STRIDE (32 * sizeof(string_word))

// The heart of memcpy, for a size that is a multiple of STRIDE. File data passes through it.
static inline void copy_strides(void *to, const void *from, size_t size) {
    string_word *out = to;
    const string_word *end = (const string_word *)from + size / sizeof *end;
    for (const string_word *in = from; in < end;
         in += STRIDE / sizeof *in, out += STRIDE / sizeof *in) {
#pragma GCC unroll 32
        for (size_t i = 0; i < STRIDE / sizeof *in; i++) {
            out[i] = in[i];
        }
    }
}
