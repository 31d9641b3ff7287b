// The kernel's messages, so that code with a line for debugging in it runs on the host too.
#include <stdarg.h>
#include <stdio.h>

#include "core/print.h"

#define LINES_MAX 1000 // the explorer would repeat one millions of times

void print_list(const char *prefix, const char *format, va_list arguments) {
    static int lines;
    if (lines < LINES_MAX) {
        fputs(prefix, stdout);
        vprintf(format, arguments);
        puts(++lines < LINES_MAX ? "" : "\n(the kernel's later messages are left out)");
    }
}

void print_line(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_list("", format, arguments);
    va_end(arguments);
}

// Hidden, since cmocka has a function of this name too.
__attribute__((visibility("hidden"))) void print_message(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_list("fugue: ", format, arguments);
    va_end(arguments);
}
