#include "sim/verdict.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void verdict(const char *format, ...) {
    const char *path = getenv("LAB_VERDICT");
    FILE *out = path != NULL ? fopen(path, "a") : NULL;
    if (out != NULL) {
        va_list arguments;
        va_start(arguments, format);
        vfprintf(out, format, arguments);
        va_end(arguments);
        fputc('\n', out);
        fclose(out);
    }
}
