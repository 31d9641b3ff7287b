// Apart from the other calls on names, since it needs malloc.
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "internal.h"

char *getcwd(char *path, size_t size) {
    char own[PATH_MAX];
    if (!path) {
        return CALL(getcwd, own, sizeof own) < 0 ? NULL : strdup(own);
    }
    return (size == 0 ? fail(EINVAL) : CALL(getcwd, path, size)) < 0 ? NULL : path;
}
