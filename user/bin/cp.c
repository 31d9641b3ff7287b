#include "common/copy.h"
#include "common/options.h"
#include "common/targets.h"

#include <stdio.h>

static const char help[] =
    "cp [-afinprv] SOURCE... TARGET\n"
    "Copy a file to TARGET, or several into the directory TARGET.\n"
    "  -r  copy directories too       -p  keep owner, mode and times\n"
    "  -a  -rp, and keep hard links   -f  replace a target that cannot be written\n"
    "  -i  ask before replacing       -n  never replace\n"
    "  -v  name each source\n";

static bool copy(const char *from, const char *to) {
    int flags = (option_given('a') ? COPY_ALL : 0) | (last_option("rR") ? COPY_TREES : 0) |
                (option_given('p') ? COPY_ATTRIBUTES : 0) | (option_given('f') ? COPY_FORCE : 0);
    bool copied = copy_path(from, to, flags);
    if (copied && option_given('v')) {
        printf("'%s' -> '%s'\n", from, to);
    }
    return copied;
}

int main(int argc, char **argv) {
    options_parse(argc, argv, "afinprRv", 2, ANY_NUMBER, help);
    for_each_source(operands, operand_count, copy);
    return finish();
}
