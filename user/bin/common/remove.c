#include "remove.h"

#include "files.h"
#include "report.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

// A tree may be deeper than a path can reach. A child then goes on from inside the directory.
static bool empty_directory(const char *path, bool (*remove_entry)(const char *path)) {
    if (strlen(path) + strlen("/") + NAME_MAX < PATH_MAX) {
        return for_each_entry(path, remove_entry);
    }
    fflush(stdout);
    fflush(stdin);
    pid_t child = fork();
    if (child == 0) {
        exit(chdir(path) == 0 ? !for_each_entry(".", remove_entry) : !complain_errno("%s", path));
    }
    int status;
    if (child < 0 || waitpid(child, &status, 0) < 0) {
        return complain_errno("%s", path);
    }
    return status == 0 || complain("%s: not all that is in it was removed", path);
}

static bool remove_directory(const char *path) {
    return rmdir(path) == 0 || complain_errno("%s", path);
}

bool remove_tree(const char *path) {
    struct stat status;
    if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return rmdir(path) == 0 || (empty_directory(path, remove_tree) && remove_directory(path));
    }
    return unlink(path) == 0 || complain_errno("%s", path);
}

static bool is_empty(const char *path) {
    struct strings names = {0};
    bool empty = list_directory(path, &names) && names.count == 0;
    strings_free(&names);
    return empty;
}

bool remove_tree_asking(const char *path) {
    struct stat status;
    if (lstat(path, &status) < 0 || !S_ISDIR(status.st_mode)) {
        return user_agrees("remove", path) && remove_tree(path);
    }
    if (!is_empty(path)) {
        if (!user_agrees("go into", path)) {
            return false;
        }
        empty_directory(path, remove_tree_asking);
    }
    return user_agrees("remove", path) && remove_directory(path);
}

bool is_removable(const char *path) {
    struct stat root;
    struct stat status;
    char *name = path_last(path);
    char *bare = copy_bytes(path, path_last_at(path) + strlen(name));
    bool special =
        strcmp(name, ".") == 0 || strcmp(name, "..") == 0 ||
        (stat("/", &root) == 0 && lstat(path, &status) == 0 && same_file(&root, &status));
    bool through_link = strcmp(bare, path) != 0 && is_symbolic_link(bare);
    free(name);
    free(bare);
    if (special) {
        return complain("%s: will not remove /, . or ..", path);
    }
    return !through_link || complain("%s is a symbolic link (leave out the slash)", path);
}
