#include "common/files.h"
#include "common/options.h"
#include "common/remove.h"

#include <errno.h>
#include <unistd.h>

static const char help[] = "rm [-dfirv] FILE...\n"
                           "Remove files.\n"
                           "  -r  and directories, with all in them   -d  and empty directories\n"
                           "  -f  say nothing of a missing file       -i  ask about each file\n"
                           "  -v  name each operand\n";

static bool remove_operand(const char *path) {
    bool trees = option_given('r') || option_given('R');
    bool asks = last_option("fi") == 'i';
    struct stat status;
    if (lstat(path, &status) < 0) {
        bool missing = errno == ENOENT || errno == ENOTDIR;
        return !(missing && last_option("fi") == 'f') && complain_errno("%s", path);
    }
    if (S_ISDIR(status.st_mode) && !trees && !option_given('d')) {
        return complain("%s is a directory (use -r)", path);
    }
    if (!is_removable(path)) {
        return false;
    }
    if (S_ISDIR(status.st_mode) && !trees) {
        return (!asks || user_agrees("remove", path)) &&
               (rmdir(path) == 0 || complain_errno("%s", path));
    }
    return asks ? remove_tree_asking(path) : remove_tree(path);
}

int main(int argc, char **argv) {
    options_parse(argc, argv, "dfirRv", 0, ANY_NUMBER, help);
    options_finish(last_option("fi") == 'f' ? 0 : 1, ANY_NUMBER);
    for (char **path = operands; *path != NULL; path++) {
        if (remove_operand(*path) && option_given('v')) {
            printf("removed '%s'\n", *path);
        }
    }
    return finish();
}
