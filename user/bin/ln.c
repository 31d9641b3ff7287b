#include "common/draft.h"
#include "common/files.h"
#include "common/options.h"
#include "common/targets.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char help[] =
    "ln [-fns] SOURCE... [TARGET]\n"
    "Give a file the further name TARGET, or link several into a directory.\n"
    "  -s  make symbolic links        -f  replace a target that exists\n"
    "  -n  do not follow a TARGET that is a symbolic link to a directory\n";

static bool try_link(const char *from, const char *to) {
    return (option_given('s') ? symlink(from, to) : link(from, to)) == 0;
}

static bool examine_parent(const char *path, struct stat *status) {
    char *parent = copy_bytes(path, path_last_at(path));
    bool found = stat(*parent != '\0' ? parent : ".", status) == 0;
    free(parent);
    return found;
}

static bool same_name(const char *from, const char *to) {
    struct stat a;
    struct stat b;
    return strcmp(from + path_last_at(from), to + path_last_at(to)) == 0 &&
           examine_parent(from, &a) && examine_parent(to, &b) && same_file(&a, &b);
}

// Whether the new link leads to a file whose only name it would take.
static bool would_orphan(const char *draft, const char *to) {
    struct stat end;
    struct stat old;
    return stat(draft, &end) == 0 && lstat(to, &old) == 0 && same_file(&end, &old) &&
           old.st_nlink == 1;
}

static bool replace(const char *from, const char *to) {
    const char *draft = draft_begin(to);
    bool good = try_link(from, draft) || complain_errno("cannot link %s to %s", to, from);
    if (good && (same_name(from, to) || would_orphan(draft, to))) {
        good = complain("%s and %s are the same file", from, to);
    }
    return draft_end(to, good);
}

// Of symbolic links with one name the last counts: to replace one loses no file.
static bool make_link(const char *from, const char *to) {
    if (try_link(from, to)) {
        return true;
    }
    if (errno != EEXIST || !option_given('f')) {
        return complain_errno("cannot link %s to %s", to, from);
    }
    return (option_given('s') || may_replace(from, to, 'f')) && replace(from, to);
}

int main(int argc, char **argv) {
    options_parse(argc, argv, "fns", 1, ANY_NUMBER, help);
    if (operand_count == 1) {
        for_each_source((char *[]){operands[0], "."}, 2, make_link);
    } else if (operand_count == 2 && option_given('n') && is_symbolic_link(operands[1])) {
        make_link(operands[0], operands[1]);
    } else {
        for_each_source(operands, operand_count, make_link);
    }
    return finish();
}
