// The fields of text and of integers.
#include "field.h"

#include <string.h>

#include "utf8.h"

void __put_repeated(struct sink *sink, char c, long count) {
    for (; count > 0; count--) {
        put(sink, &c, 1);
    }
}

long __open_field(struct sink *sink, const struct field *how, const char *prefix, long length) {
    long padding = how->width - length - (long)strlen(prefix);
    __put_repeated(sink, ' ', how->left || how->zeros ? 0 : padding);
    put(sink, prefix, strlen(prefix));
    __put_repeated(sink, '0', how->zeros && !how->left ? padding : 0);
    return how->left ? padding : 0;
}

void __put_text(struct sink *sink, struct field how, const char *prefix, const char *text,
                size_t length) {
    how.zeros = false;
    long after = __open_field(sink, &how, prefix, length);
    put(sink, text, length);
    __put_repeated(sink, ' ', after);
}

void __put_integer(struct sink *sink, struct field how, const char *prefix, uint64_t value,
                   unsigned base) {
    const char *alphabet = how.type.letter == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    char digits[64];
    long count = 0;
    for (; value > 0; value /= base) {
        digits[sizeof digits - ++count] = alphabet[value % base];
    }
    long length = how.precision == NO_PRECISION ? 1 : how.precision;
    if (length <= count) {
        length = count + (base == 8 && how.alternate);
    }
    how.zeros &= how.precision == NO_PRECISION;
    long after = __open_field(sink, &how, prefix, length);
    __put_repeated(sink, '0', length - count);
    put(sink, digits + sizeof digits - count, count);
    __put_repeated(sink, ' ', after);
}

// Width and precision count bytes, and the precision never cuts a character in two.
bool __put_wide(struct sink *sink, struct field how, const wchar_t *text, long count) {
    char bytes[UTF8_MAX];
    size_t room = count < 0 ? (size_t)how.precision : SIZE_MAX;
    size_t length = 0;
    for (long i = 0; length < room && (count < 0 ? text[i] != 0 : i < count); i++) {
        size_t size = utf8_encode(text[i], bytes);
        if (size == 0) {
            return false;
        }
        if (size > room - length) {
            break;
        }
        length += size;
    }
    how.zeros = false;
    long after = __open_field(sink, &how, "", length);
    for (size_t size; length > 0; length -= size) {
        size = utf8_encode(*text++, bytes);
        put(sink, bytes, size);
    }
    __put_repeated(sink, ' ', after);
    return true;
}
