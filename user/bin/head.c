#include "common/extent.h"
#include "common/files.h"
#include "common/options.h"
#include "common/output.h"

#include <unistd.h>

static const char help[] = "head [-q] [-n LINES | -LINES | -c BYTES] [FILE...]\n"
                           "Print the first ten lines of each file, or as much as asked.\n"
                           "  -q  no headings between files\n";

static struct extent extent;

// What was read beyond the end is given back if the input can seek, for the next reader.
static void show(FILE *file, const char *name) {
    static char bytes[4096];
    print_heading(name);
    for (long left = extent.count; left > 0 && !ferror(stdout);) {
        size_t wanted = extent.in_bytes && left < (long)sizeof bytes ? (size_t)left : sizeof bytes;
        ssize_t size = read(fileno(file), bytes, wanted);
        if (size < 0) {
            complain_errno("%s", name);
        }
        if (size <= 0) {
            return;
        }
        ssize_t used = 0;
        for (; used < size && left > 0; used++) {
            left -= extent.in_bytes || bytes[used] == '\n';
        }
        fwrite(bytes, 1, used, stdout);
        if (used < size) {
            lseek(fileno(file), used - size, SEEK_CUR);
        }
    }
}

int main(int argc, char **argv) {
    options_start(argc, argv, "#qn:c:", help);
    extent = read_extent();
    if (extent.sign == '-') {
        usage_error("the count cannot be negative");
    }
    for_each_steady_input(operands, show);
    return finish();
}
