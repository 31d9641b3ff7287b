// fsutil ls.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "abi/device.h"
#include "commands.h"
#include "dir.h"
#include "path.h"
#include "report.h"

#define SHOWN_MAX  (4 * BLOCK_SIZE)
#define TYPE_SHIFT 12

static void print_name(const char *name) {
    char shown[SHOWN_MAX];
    fputs(printable(name, shown, sizeof shown), stdout);
}

static void print_mode(uint16_t mode) {
    static const char types[] = "?pc?d?b?-?l?s???";
    static const char *const executes[] = {"-xSs", "-xSs", "-xTt"};
    putchar(types[mode >> TYPE_SHIFT]);
    for (unsigned who = 0; who < 3; who++) {
        unsigned rights = (unsigned)mode >> (3 * (2 - who));
        bool special = (mode & (S_ISUID >> who)) != 0;
        putchar((rights & S_IROTH) != 0 ? 'r' : '-');
        putchar((rights & S_IWOTH) != 0 ? 'w' : '-');
        putchar(executes[who][(rights & S_IXOTH) + (special ? 2 : 0)]);
    }
}

static bool print_long(struct image *image, uint32_t number, const char *name) {
    struct inode inode;
    char target[BLOCK_SIZE];
    if (!inode_get(image, number, &inode) ||
        (S_ISLNK(inode.disk.mode) && !inode_read_link(image, &inode, target))) {
        return false;
    }
    const struct minix_inode *disk = &inode.disk;
    print_mode(disk->mode);
    printf(" %3u %5u %5u ", disk->links, disk->uid, disk->gid);
    if (S_ISCHR(disk->mode) || S_ISBLK(disk->mode)) {
        printf("%5u, %3u", major(disk->zone[0]), minor(disk->zone[0]));
    } else {
        printf("%10u", disk->size);
    }
    char date[sizeof "1970-01-01 00:00"];
    time_t modified = disk->mtime;
    strftime(date, sizeof date, "%Y-%m-%d %H:%M", gmtime(&modified));
    printf(" %s ", date);
    print_name(name);
    if (S_ISLNK(disk->mode)) {
        fputs(" -> ", stdout);
        print_name(target);
    }
    putchar('\n');
    return true;
}

static bool print_entry(struct image *image, uint32_t number, const char *name, bool long_form) {
    if (long_form) {
        return print_long(image, number, name);
    }
    print_name(name);
    putchar('\n');
    return true;
}

static bool list_path(struct image *image, const char *path, bool long_form, bool titled) {
    struct inode inode;
    if (!path_get(image, path, !long_form, &inode)) {
        return false;
    }
    if (!S_ISDIR(inode.disk.mode)) {
        return print_entry(image, inode.number, path, long_form);
    }
    if (titled) {
        print_name(path);
        puts(":");
    }
    struct dir_list list;
    bool ok = dir_list(image, &inode, &list);
    for (size_t i = 0; i < list.count; i++) {
        const struct dir_entry *entry = &list.entries[i];
        if (!name_is_dot(entry->name)) {
            ok = print_entry(image, entry->inode, entry->name, long_form) && ok;
        }
    }
    free(list.entries);
    return ok;
}

bool command_ls(struct image *image, char **paths, const struct options *options) {
    bool long_form = options->long_form;
    size_t count = count_words(paths);
    bool ok = count > 0 || list_path(image, "/", long_form, false);
    for (size_t i = 0; i < count; i++) {
        ok = list_path(image, paths[i], long_form, count > 1) && ok;
    }
    return ok;
}
