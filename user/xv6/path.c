// An xv6 program's calls on names.
#include "abi/device.h"
#include "abi/fcntl.h"
#include "layer.h"

enum { NATIVE_TRUNC = O_TRUNC };
#undef O_RDONLY
#undef O_WRONLY
#undef O_RDWR
#undef O_TRUNC
#include "kernel/fcntl.h"

#define XV6_CONSOLE_MAJOR 1
#define NO_DRIVER         makedev(0, 0)

static const char *last_name(const char *path) {
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(path, '/')) {
        path = slash + 1;
    }
    return path;
}

static bool is_in_root(const char *path) {
    char parent[MAXPATH + 1];
    strcpy(parent, path);
    strcpy(parent + (last_name(path) - path), ".");
    struct native_stat found = {0};
    struct native_stat root = {0};
    return TRAP(SYS_stat, parent, &found) == 0 && TRAP(SYS_stat, "/", &root) == 0 &&
           found.st_dev == root.st_dev && found.st_ino == root.st_ino;
}

bool __program_path(const char *path, bool anywhere, char native[NATIVE_PATH_MAX]) {
    char moved[sizeof PROGRAMS + MAXPATH];
    strcpy(moved, PROGRAMS);
    strcpy(moved + strlen(PROGRAMS), last_name(path));
    return ((anywhere && last_name(path) == path) || is_in_root(path)) &&
           __native_path(moved, TO_USE, native);
}

// Programs read these as handy files. Any other name that a program has removed must stay missing.
static bool comes_with_xv6(const char *name) {
    static const char names[][6] = {"cat", "echo",  "grep", "init", "kill", "ln",
                                    "ls",  "mkdir", "rm",   "sh",   "wc"};
    for (size_t i = 0; i < ARRAY_LENGTH(names); i++) {
        if (strcmp(name, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

int open(const char *path, int flags) {
    int mode = (flags & O_WRONLY ? O_WRONLY : flags & O_RDWR) | (flags & O_CREATE ? O_CREAT : 0) |
               (flags & O_TRUNC ? NATIVE_TRUNC : 0);
    char native[NATIVE_PATH_MAX];
    if (!__native_path(path, mode == O_RDONLY ? TO_USE : TO_CHANGE, native)) {
        return -1;
    }
    long fd = TRAP(SYS_open, native, mode, 0666);
    if (fd == -ENOENT && mode == O_RDONLY && comes_with_xv6(last_name(path)) &&
        __program_path(path, false, native)) {
        fd = TRAP(SYS_open, native, O_RDONLY);
    }
    return plain(fd);
}

int stat(const char *path, struct stat *status) {
    int fd = open(path, O_RDONLY);
    int result = fstat(fd, status);
    close(fd);
    return result;
}

int mkdir(const char *path) {
    char native[NATIVE_PATH_MAX];
    return __native_path(path, TO_CHANGE, native) ? plain(TRAP(SYS_mkdir, native, 0777)) : -1;
}

// The console is xv6's only device. Other numbers must not reach one of Fugue's by chance.
int mknod(const char *path, short major, short minor) {
    (void)minor;
    dev_t device =
        major == XV6_CONSOLE_MAJOR ? makedev(CHAR_MAJOR_CONSOLE, CONSOLE_MINOR) : NO_DRIVER;
    char native[NATIVE_PATH_MAX];
    return __native_path(path, TO_CHANGE, native)
               ? plain(TRAP(SYS_mknod, native, S_IFCHR | 0666, device))
               : -1;
}

int link(const char *old_path, const char *new_path) {
    char old[NATIVE_PATH_MAX];
    char new[NATIVE_PATH_MAX];
    return __native_path(old_path, TO_USE, old) && __native_path(new_path, TO_CHANGE, new)
               ? plain(TRAP(SYS_link, old, new))
               : -1;
}

int unlink(const char *path) {
    char native[NATIVE_PATH_MAX];
    long result = __native_path(path, TO_CHANGE, native) ? TRAP(SYS_unlink, native) : -EFAULT;
    return plain(result == -EISDIR ? TRAP(SYS_rmdir, native) : result);
}

int chdir(const char *path) {
    char native[NATIVE_PATH_MAX];
    return __native_path(path, TO_USE, native) ? plain(TRAP(SYS_chdir, native)) : -1;
}
