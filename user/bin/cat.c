#include "common/files.h"
#include "common/options.h"
#include "common/output.h"

#include <unistd.h>

static const char help[] = "cat [-n] [FILE...]\n"
                           "Copy the files, or standard input, to standard output.\n"
                           "  -n  number the lines\n";

static void copy_numbered(FILE *file) {
    static long line;
    static int previous = '\n';
    for (int c; (c = getc(file)) != EOF && !ferror(stdout); previous = c) {
        if (previous == '\n') {
            printf("%6ld\t", ++line);
        }
        putchar(c);
    }
}

// `cat log >> log` would never reach the end, and would fill the disk.
static void copy(FILE *file, const char *name) {
    flush_output();
    if (feeds_itself(fileno(file), STDOUT_FILENO)) {
        refuse_own_output(name);
    } else if (option_given('n')) {
        copy_numbered(file);
    } else {
        copy_descriptor(fileno(file), name, STDOUT_FILENO, "the output");
    }
}

int main(int argc, char **argv) {
    options_parse(argc, argv, "nu", 0, ANY_NUMBER, help);
    for_each_input(operands, copy);
    return finish();
}
