#include "report.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SUBJECT_MAX    2048
#define ESCAPE_BYTES   4
#define DELETE         0x7f
#define EXIT_NO_MEMORY 8 // what fsck gives for a disk that it cannot read

bool report(const char *subject, const char *format, ...) {
    char shown[SUBJECT_MAX];
    fflush(stdout);
    fprintf(stderr, "%s: %s: ", tool_name, printable(subject, shown, sizeof shown));
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    return false;
}

bool report_errno(const char *subject) {
    return report(subject, "%s", strerror(errno));
}

const char *printable(const char *text, char *out, size_t size) {
    size_t used = 0;
    for (; *text != '\0' && used + ESCAPE_BYTES < size; text++) {
        unsigned char byte = (unsigned char)*text;
        if (byte < ' ' || byte == DELETE) {
            used += (size_t)snprintf(out + used, size - used, "\\%03o", byte);
        } else {
            out[used++] = *text;
        }
    }
    out[used] = '\0';
    return out;
}

static void *must_have(void *memory) {
    if (memory == NULL) {
        fprintf(stderr, "%s: out of memory\n", tool_name);
        exit(EXIT_NO_MEMORY);
    }
    return memory;
}

void *resize(void *memory, size_t count, size_t size) {
    return must_have(realloc(memory, count * size));
}

void *allocate(size_t count, size_t size) {
    return must_have(calloc(count, size));
}

char *copy_text(const char *text) {
    return must_have(strdup(text));
}
