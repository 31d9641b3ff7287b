// xv6's names of 14 bytes, on a file system whose names may be longer.
#include "abi/fcntl.h"
#include "layer.h"

static bool exists(const char *path) {
    struct native_stat status;
    return TRAP(SYS_lstat, path, &status) == 0;
}

// Reading a directory shows only the start of a long name. If just one name there starts with
// `name`, which ends `path`, completes it.
static void complete(char *path, char *name) {
    char first = name[0];
    name[0] = '\0';
    long fd = TRAP(SYS_open, name == path ? "." : path, O_RDONLY | O_DIRECTORY);
    name[0] = first;
    struct native_dirent entry = {0};
    int matches = 0;
    while (fd >= 0 && TRAP(SYS_getdents, fd, &entry, 1) == 1) {
        if (memcmp(entry.d_name, name, DIRSIZ) == 0 && matches++ == 0) {
            strcpy(name, entry.d_name);
        }
    }
    if (matches > 1) {
        name[DIRSIZ] = '\0';
    }
    TRAP(SYS_close, fd);
}

bool __native_path(const char *path, enum intent intent, char native[NATIVE_PATH_MAX]) {
    if (__string_size(path, MAXPATH) == 0) {
        return false;
    }
    char *end = native;
    while (*path != '\0') {
        if (*path == '/') {
            *end++ = *path++;
            continue;
        }
        char *name = end;
        while (*path != '/' && *path != '\0') {
            *end++ = *path++;
        }
        *end = '\0';
        if (end - name >= DIRSIZ && !exists(native)) {
            bool only_passed = path[0] == '/' && path[1] != '/' && path[1] != '\0';
            if (end - name > DIRSIZ) {
                name[DIRSIZ] = '\0';
            } else if (intent == TO_USE || only_passed) {
                complete(native, name);
            }
            end = name + strlen(name);
        }
    }
    *end = '\0';
    return true;
}
