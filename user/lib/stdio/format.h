// The conversions of printf, apart from where their output goes.
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

struct sink {
    void (*put)(struct sink *sink, const char *bytes, size_t size);
    size_t count; // of the bytes put so far
};

// Returns the number of bytes, or -1 if an int cannot hold it or a wide character is not Unicode.
int __format(struct sink *sink, const char *format, va_list list);
