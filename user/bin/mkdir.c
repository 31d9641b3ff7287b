#include "common/describe.h"
#include "common/files.h"
#include "common/options.h"

#include <errno.h>
#include <string.h>

static const char help[] = "mkdir [-p] [-m MODE] DIRECTORY...\n"
                           "Make directories.\n"
                           "  -p  make missing parents too, and accept a directory that exists\n"
                           "  -m  give this mode, whatever the umask\n";

// A parent that exists but is no directory is left for the next mkdir to find.
static bool make_parents(char *path) {
    bool good = true;
    for (char *slash = path + strspn(path, "/"); good && (slash = strchr(slash, '/')); slash++) {
        if (slash[strspn(slash, "/")] != '\0') {
            *slash = '\0';
            good = is_directory(path) || mkdir(path, 0777) == 0 || errno == EEXIST ||
                   complain_errno("%s", path);
            *slash = '/';
        }
    }
    return good;
}

int main(int argc, char **argv) {
    mode_t mode = 0777;
    options_start(argc, argv, "pm:", help);
    for (int letter; (letter = next_option()) != 0;) {
        mode = letter == 'm' ? mode_argument(option_value, S_IFDIR | 0777) : mode;
    }
    options_finish(1, ANY_NUMBER);
    for (char **path = operands; *path != NULL; path++) {
        if (option_given('p') && !make_parents(*path)) {
            continue;
        }
        bool made = mkdir(*path, mode) == 0;
        int error = errno;
        if (made ? option_given('m') && chmod(*path, mode) < 0
                 : !option_given('p') || !is_directory(*path)) {
            errno = made ? errno : error;
            complain_errno("%s", *path);
        }
    }
    return finish();
}
