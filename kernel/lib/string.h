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

// The body of memcpy, to be inlined where file data passes through. It copies upwards.
static inline void copy_bytes(void *to, const void *from, size_t size) {
    uint8_t *out = to;
    const uint8_t *in = from;
    for (; size >= STRIDE; size -= STRIDE, out += STRIDE, in += STRIDE) {
#pragma GCC unroll 32
        for (size_t i = 0; i < STRIDE / sizeof(string_word); i++) {
            ((string_word *)out)[i] = ((const string_word *)in)[i];
        }
    }
    for (; size >= sizeof(string_word);
         size -= sizeof(string_word), out += sizeof(string_word), in += sizeof(string_word)) {
        *(string_word *)out = *(const string_word *)in;
    }
    for (size_t i = 0; i < size; i++) {
        out[i] = in[i];
    }
}
