// Trees for weigh that are drawn from the seed, with a model of what the task says of them. This is
// a part of check.c.
#pragma once

#include "launch.h"

#include <ctype.h>

#define NODES_MAX  60
#define PATHS_MAX  6
#define PATH_BYTES 200

// A name in the tree. The first is the top directory, and each comes after its parent.
static struct node {
    enum { FOLDER, SHUT_FOLDER, REGULAR, SYMBOLIC_LINK, FIFO } kind;
    int parent;
    int depth;
    int file; // the first node that names the same regular file
    int size;
    bool is_setuid;
    char path[PATH_BYTES];
} nodes[NODES_MAX];

static int draw_node(int count, int kind) {
    int index = draw(0, count - 1);
    while (index > 0 && (int)nodes[index].kind != kind) {
        index--;
    }
    return index;
}

// `is_odd` allows links of both kinds, fifos, and directories that cannot be opened.
static void make_node(int index, bool is_odd) {
    static const char *const names[] = {"a%d", ".%d",   "..%d", "...%d", "b %d",
                                        "-%d", "%%s%d", "%d.",  "%d.."};
    static const int kinds[] = {FOLDER,  FOLDER,  REGULAR,       REGULAR,     REGULAR,
                                REGULAR, REGULAR, SYMBOLIC_LINK, SHUT_FOLDER, FIFO};
    struct node *node = &nodes[index];
    int parent = draw_node(index, FOLDER);
    parent = nodes[parent].depth < 10 ? parent : 0;
    *node = (struct node){.kind = kinds[draw(0, is_odd ? 9 : 4)], .parent = parent, .file = index};
    node->depth = nodes[parent].depth + 1;
    APPEND(node->path, "%s/%s", nodes[parent].path, text_of(ONE_OF(names), index));
    int twin = draw_node(index, REGULAR);
    if (node->kind == FOLDER || node->kind == SHUT_FOLDER) {
        const mode_t open_modes[] = {0755, 0700, 01777};
        const mode_t shut_modes[] = {0, 0111};
        mkdir(node->path, 0);
        chmod(node->path, node->kind == FOLDER ? ONE_OF(open_modes) : ONE_OF(shut_modes));
    } else if (node->kind == SYMBOLIC_LINK) {
        symlink(draw(0, 1) ? "." : "/bin/sh", node->path);
    } else if (node->kind == FIFO) {
        mkfifo(node->path, 0644);
    } else if (is_odd && twin > 0 && draw(0, 1)) {
        node->file = nodes[twin].file;
        node->size = nodes[twin].size;
        link(nodes[twin].path, node->path);
    } else {
        const int sizes[] = {0, 1, 1024, 1024, draw(1, 90000)};
        node->size = ONE_OF(sizes);
        int fd = create(node->path);
        ftruncate(fd, node->size);
        close(fd);
        node->is_setuid = draw(0, 3) == 0;
        chmod(node->path, node->is_setuid ? 04755 : 0444);
    }
}

static bool lies_under(int index, int top) {
    while (index > top) {
        index = nodes[index].parent;
    }
    return index == top;
}

// Whether the last run's standard error has this path, and not just a longer one that begins so.
static bool is_named(const char *path) {
    size_t size;
    const char *errors = contents("errors", &size);
    for (const char *at = strstr(errors, path); at != NULL; at = strstr(at + 1, path)) {
        const char *rest = at + strlen(path);
        if (!isalnum((unsigned char)rest[strspn(rest, "/")])) {
            return true;
        }
    }
    return false;
}

static void expect_named(const char *path) {
    EXPECT(is_named(path), "the task says \"%s\", but `%s` does not name %s",
           TASK_SAYS("If something cannot be examined or opened, print its path"), command, path);
}

// Gives weigh a few of the names of a tree of `count`. Some may lie under others, or be the same.
static void weigh_drawn_paths(int count) {
    static char wanted[TEXT_MAX];
    char *words[PATHS_MAX + 2] = {"weigh"};
    bool is_reported[NODES_MAX] = {0};
    int status = 0;
    wanted[0] = '\0';
    for (int word = 1, last = draw(1, PATHS_MAX); word <= last; word++) {
        int top = draw(0, 2) == 0 ? draw(0, count - 1) : draw(0, 1) * draw_node(count, FOLDER);
        bool is_counted[NODES_MAX] = {0};
        long total = 0;
        int found = 0;
        for (int i = top; i < count; i++) {
            if (lies_under(i, top) && nodes[i].kind == SHUT_FOLDER) {
                is_reported[i] = true;
                status = 1;
            } else if (lies_under(i, top) && nodes[i].kind == REGULAR &&
                       !is_counted[nodes[i].file]) {
                is_counted[nodes[i].file] = true;
                total += nodes[i].size;
                found++;
            }
        }
        words[word] = nodes[top].path;
        APPEND(wanted, "%ld %d %s\n", total, found, words[word]);
    }
    run(words, status, wanted, NULL);
    for (int i = 0; i < count; i++) {
        if (is_reported[i]) {
            expect_named(nodes[i].path);
        }
    }
}

// The small trees go first, so that a failure can list the whole of its tree.
static void weigh_drawn_trees(bool is_odd) {
    static const char *const kinds[] = {"a directory", "a shut directory", "a file",
                                        "a symbolic link", "a fifo"};
    for (int count = 4; count <= NODES_MAX; count += count / 2) {
        nodes[0] = (struct node){.kind = FOLDER};
        APPEND(nodes[0].path, "t%d", count);
        mkdir(nodes[0].path, 0755);
        TRYING(is_odd ? TASK_SAYS("A file with several names counts once in each line")
                      : TASK_SAYS("the regular files at or below it, how many they are"),
               "the tree, which the transcript lists, has");
        for (int i = 1; i < count; i++) {
            const struct node *node = &nodes[i];
            make_node(i, is_odd);
            char *what = node->file == i ? (char *)kinds[node->kind] : nodes[node->file].path;
            if (node->is_setuid) {
                what = "a setuid file";
            }
            dprintf(STDOUT_FILENO, "%s is %s\n", node->path, what);
            if (count < 9) {
                APPEND(setting, " '%s' (%s)", node->path, what);
            }
        }
        if (count >= 9) {
            APPEND(setting, " %d names", count);
        }
        weigh_drawn_paths(count);
        weigh_drawn_paths(count);
    }
    rule = NULL;
}
