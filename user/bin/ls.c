#include "common/describe.h"
#include "common/files.h"
#include "common/options.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define HALF_A_YEAR (182 * 24 * 60 * 60)

static const char help[] =
    "ls [-1aAdFhilnrRSt] [FILE...]\n"
    "List files, and what is in directories.\n"
    "  -l  with mode, links, owner, size and time   -n  as -l, with numbers for owners\n"
    "  -a  names that begin with a dot too          -A  as -a, without . and ..\n"
    "  -d  directories themselves                   -R  subdirectories too\n"
    "  -t  the newest first                         -S  the largest first\n"
    "  -r  in reverse order                         -i  with inode numbers\n"
    "  -h  sizes in K, M and G                      -F  mark types with / * @ |\n"
    "  -1  one name a line, even at the prompt\n";

struct entry {
    const char *name;
    char *path;
    struct stat status;
};

struct listing {
    struct entry *entries;
    size_t count;
};

enum column { INODE, LINKS, USER, GROUP, SIZE, COLUMNS };

static bool is_long(void) {
    return option_given('l') || option_given('n');
}

static struct label label_of(const struct stat *status, enum column column) {
    struct label label;
    switch (column) {
    case INODE:
        return number_label(status->st_ino);
    case LINKS:
        return number_label(status->st_nlink);
    case USER:
        return option_given('n') ? number_label(status->st_uid) : user_label(status->st_uid);
    case GROUP:
        return option_given('n') ? number_label(status->st_gid) : group_label(status->st_gid);
    default:
        if (!S_ISBLK(status->st_mode) && !S_ISCHR(status->st_mode)) {
            return (option_given('h') ? size_label : number_label)(status->st_size);
        }
        snprintf(label.text, sizeof label.text, "%u, %u", major(status->st_rdev),
                 minor(status->st_rdev));
        return label;
    }
}

static const char *mark_of(mode_t mode) {
    if (!option_given('F') || (S_ISLNK(mode) && is_long())) {
        return "";
    }
    if (S_ISREG(mode)) {
        return mode & 0111 ? "*" : "";
    }
    return S_ISDIR(mode) ? "/" : S_ISLNK(mode) ? "@" : S_ISFIFO(mode) ? "|" : "";
}

static void print_details(const struct stat *status, const int *widths) {
    printf("%s ", mode_label(status->st_mode).text);
    for (enum column column = LINKS; column < COLUMNS; column++) {
        bool left = (column == USER || column == GROUP) && !option_given('n');
        printf("%*s ", left ? -widths[column] : widths[column], label_of(status, column).text);
    }
    bool recent = labs(time(NULL) - status->st_mtime) < HALF_A_YEAR;
    printf("%s ", time_label(status->st_mtime, recent ? "%b %e %H:%M" : "%b %e  %Y").text);
}

// Returns the width of the name.
static int print_entry(const struct entry *entry, const int *widths) {
    if (option_given('i')) {
        printf("%*s ", widths[INODE], label_of(&entry->status, INODE).text);
    }
    if (is_long()) {
        print_details(&entry->status, widths);
    }
    int width = printf("%s%s", entry->name, mark_of(entry->status.st_mode));
    if (is_long() && S_ISLNK(entry->status.st_mode)) {
        char target[PATH_MAX];
        ssize_t size = readlink(entry->path, target, sizeof target);
        printf(" -> %.*s", size > 0 ? (int)size : 0, target);
    }
    return width;
}

static int wider(int width, const char *text) {
    return (int)strlen(text) > width ? (int)strlen(text) : width;
}

// Only a shell at its prompt sets COLUMNS, so under `make run` each name has a line.
static size_t names_per_line(int name_width) {
    const char *columns = getenv("COLUMNS");
    if (is_long() || option_given('1') || option_given('i') || columns == NULL ||
        !isatty(STDOUT_FILENO)) {
        return 1;
    }
    long fit = strtol(columns, NULL, 10) / name_width;
    return fit > 1 ? fit : 1;
}

static void print_listing(const struct listing *list) {
    int widths[COLUMNS] = {0};
    int name_width = 0;
    for (size_t i = 0; i < list->count; i++) {
        name_width = wider(name_width, list->entries[i].name);
        for (enum column column = INODE; column < (is_long() ? COLUMNS : LINKS); column++) {
            widths[column] = wider(widths[column], label_of(&list->entries[i].status, column).text);
        }
    }
    name_width += 2 + option_given('F');
    size_t across = names_per_line(name_width);
    size_t rows = (list->count + across - 1) / across;
    for (size_t row = 0; row < rows; row++) {
        for (size_t i = row; i < list->count; i += rows) {
            int width = print_entry(&list->entries[i], widths);
            printf("%*s", i + rows < list->count ? name_width - width : 0, "");
        }
        putchar('\n');
    }
}

static int compare_entries(const void *left, const void *right) {
    const struct entry *a = option_given('r') ? right : left;
    const struct entry *b = option_given('r') ? left : right;
    char order = last_option("St");
    long difference = order == 'S'   ? b->status.st_size - a->status.st_size
                      : order == 't' ? b->status.st_mtime - a->status.st_mtime
                                     : 0;
    return difference != 0 ? (difference > 0) - (difference < 0) : strcmp(a->name, b->name);
}

static void sort_listing(struct listing *list) {
    qsort(list->entries, list->count, sizeof *list->entries, compare_entries);
}

static struct listing new_listing(size_t capacity) {
    return (struct listing){.entries = allocate(capacity * sizeof(struct entry))};
}

static void free_listing(struct listing *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->entries[i].path);
    }
    free(list->entries);
}

// A plain list of names reads no inode, as bcstat will show.
static void add_entry(struct listing *list, const char *name, char *path, bool need_status) {
    struct entry entry = {.name = name, .path = path};
    if (need_status && lstat(path, &entry.status) < 0) {
        complain_errno("%s", path);
        free(path);
    } else {
        list->entries[list->count++] = entry;
    }
}

static bool options_need_status(void) {
    return is_long() || option_given('F') || option_given('i') || option_given('R') ||
           option_given('S') || option_given('t');
}

static bool printed_something;

static void show_directory(const char *path, bool heading) {
    struct strings names = {0};
    if (!list_directory(path, &names)) {
        complain_errno("%s", path);
        strings_free(&names);
        return;
    }
    if (heading) {
        printf("%s%s:\n", printed_something ? "\n" : "", path);
    }
    printed_something = true;
    if (last_option("aA") == 'a') {
        strings_add(&names, copy_string("."));
        strings_add(&names, copy_string(".."));
    }
    struct listing list = new_listing(names.count);
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i];
        if (name[0] != '.' || option_given('a') || option_given('A')) {
            add_entry(&list, name, path_join(path, name), options_need_status());
        }
    }
    sort_listing(&list);
    print_listing(&list);
    for (size_t i = 0; option_given('R') && i < list.count; i++) {
        const struct entry *entry = &list.entries[i];
        if (S_ISDIR(entry->status.st_mode) && strcmp(entry->name, ".") != 0 &&
            strcmp(entry->name, "..") != 0) {
            show_directory(entry->path, true);
        }
    }
    free_listing(&list);
    strings_free(&names);
}

// A symbolic link to a directory is followed, unless the listing would show it as a link.
static bool is_opened(const char *path) {
    struct stat status;
    bool shows_links = is_long() || option_given('F');
    return !option_given('d') && (shows_links ? lstat(path, &status) : stat(path, &status)) == 0 &&
           S_ISDIR(status.st_mode);
}

int main(int argc, char **argv) {
    options_parse(argc, argv, "1aAdFhilnrRSt", 0, ANY_NUMBER, help);
    failure_status = 2;
    struct listing files = new_listing(operand_count + 1);
    struct listing directories = new_listing(operand_count + 1);
    for (int i = 0; i == 0 || i < operand_count; i++) {
        const char *path = operand_count > 0 ? operands[i] : ".";
        add_entry(is_opened(path) ? &directories : &files, path, copy_string(path), true);
    }
    sort_listing(&files);
    sort_listing(&directories);
    print_listing(&files);
    printed_something = files.count > 0;
    for (size_t i = 0; i < directories.count; i++) {
        show_directory(directories.entries[i].path, operand_count > 1 || option_given('R'));
    }
    free_listing(&files);
    free_listing(&directories);
    return finish();
}
