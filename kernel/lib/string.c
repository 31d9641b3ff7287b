// Words are not aligned first: QEMU charges nothing for a misaligned access within a page.
#include "lib/string.h"

// Copies upwards, which memmove relies on.
void *memcpy(void *to, const void *from, size_t size) {
    copy_bytes(to, from, size);
    return to;
}

void *memmove(void *to, const void *from, size_t size) {
    if ((uintptr_t)to <= (uintptr_t)from) {
        return memcpy(to, from, size);
    }
    for (size_t i = size; i > 0; i--) {
        ((uint8_t *)to)[i - 1] = ((const uint8_t *)from)[i - 1];
    }
    return to;
}

void *memset(void *to, int byte, size_t size) {
    uint8_t *out = to;
    string_word pattern = (uint8_t)byte * 0x0101010101010101UL;
    for (; size >= STRIDE; size -= STRIDE, out += STRIDE) {
#pragma GCC unroll 32
        for (size_t i = 0; i < STRIDE / sizeof(string_word); i++) {
            ((string_word *)out)[i] = pattern;
        }
    }
    for (; size >= sizeof pattern; size -= sizeof pattern, out += sizeof pattern) {
        *(string_word *)out = pattern;
    }
    for (size_t i = 0; i < size; i++) {
        out[i] = (uint8_t)byte;
    }
    return to;
}

int memcmp(const void *a, const void *b, size_t size) {
    for (size_t i = 0; i < size; i++) {
        int difference = ((const uint8_t *)a)[i] - ((const uint8_t *)b)[i];
        if (difference != 0) {
            return difference;
        }
    }
    return 0;
}

size_t strlen(const char *text) {
    size_t length = 0;
    while (text[length] != '\0') {
        length++;
    }
    return length;
}

int strcmp(const char *a, const char *b) {
    return memcmp(a, b, strlen(a) + 1); // stops at the first difference, so never passes b's end
}

void string_copy(char *to, const char *from, size_t size) {
    size_t length = 0;
    for (; length + 1 < size && from[length] != '\0'; length++) {
        to[length] = from[length];
    }
    to[length] = '\0';
}
