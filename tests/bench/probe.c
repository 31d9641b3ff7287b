// Single costs, one to a row, for the measurements of the book's ideas and of growth.
//
//   probe [ROW COUNT SIZE]...
//
// It prints the lines that timing.py reads, and checks each block that it reads.
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define KIB           1024L
#define CHUNK_KIB     64L
#define FILES_PER_DIR 100
#define SCATTER       7919 // a prime, so that its multiples reach every file
#define WORKERS       4
#define HOT_PERCENT   90 // of the reads of `hot`, which go to a tenth of the file
#define WORDS_PER_KIB (KIB / (long)sizeof(long))
#define DATA          "/data"

static long buffer[CHUNK_KIB * WORDS_PER_KIB];

static long must(long result, const char *what) {
    if (result < 0) {
        err(1, "%s", what);
    }
    return result;
}

static int opened(const char *path, int flags) {
    return (int)must(open(path, flags, 0644), path);
}

// Each KiB starts with its own place in the file.
static void put(int fd, long at, long kib) {
    for (long i = 0; i < kib; i++) {
        buffer[i * WORDS_PER_KIB] = at + i;
    }
    if (must(pwrite(fd, buffer, (size_t)(kib * KIB), at * KIB), "write") != kib * KIB) {
        errx(1, "a write was cut short");
    }
}

static void get(int fd, long at, long kib) {
    long got = must(pread(fd, buffer, (size_t)(kib * KIB), at * KIB), "read");
    for (long i = 0; i < kib; i++) {
        if (got != kib * KIB || buffer[i * WORDS_PER_KIB] != at + i) {
            errx(1, "KiB %ld is wrong", at + i);
        }
    }
}

static long random_below(long limit) {
    static unsigned long state = 1;
    state = state * 6364136223846793005UL + 1442695040888963407UL;
    return (long)(state >> 33) % limit;
}

// Writes `kib` KiB in pieces of `step`, durably.
static void write_data(long kib, long step) {
    int fd = opened(DATA, O_CREAT | O_WRONLY | O_TRUNC);
    for (long at = 0; at < kib; at += step) {
        put(fd, at, step);
    }
    must(fsync(fd), "fsync");
    close(fd);
}

static void read_data(long kib, long step) {
    int fd = opened(DATA, O_RDONLY);
    for (long at = 0; at < kib; at += step) {
        get(fd, at, step);
    }
    close(fd);
}

static long place_in_loop(long turn, long kib) {
    return turn % kib;
}

static long place_at_random(long turn, long kib) {
    (void)turn;
    return random_below(kib);
}

static long place_mostly_hot(long turn, long kib) {
    return place_at_random(turn, random_below(100) < HOT_PERCENT ? kib / 10 : kib);
}

// Reads single blocks from the first `kib` KiB.
static void read_blocks(long count, long kib, long (*place)(long turn, long kib)) {
    int fd = opened(DATA, O_RDONLY);
    for (long turn = 0; turn < count; turn++) {
        get(fd, place(turn, kib), 1);
    }
    close(fd);
}

static void read_loop(long count, long kib) {
    read_blocks(count, kib, place_in_loop);
}

static void read_random(long count, long kib) {
    read_blocks(count, kib, place_at_random);
}

static void read_hot(long count, long kib) {
    read_blocks(count, kib, place_mostly_hot);
}

// Appends single blocks. After each `period` of them, unless that is 0, calls `settle`.
static void append_blocks(long count, long period, int (*settle)(int fd)) {
    int fd = opened("/log", O_CREAT | O_WRONLY | O_TRUNC);
    for (long at = 0; at < count; at++) {
        put(fd, at, 1);
        if (period > 0 && at % period == 0) {
            must(settle(fd), "fsync");
        }
    }
    close(fd);
}

static int sync_all(int fd) {
    (void)fd;
    sync();
    return 0;
}

static void append(long count, long period) {
    append_blocks(count, period, fsync);
}

static void append_and_sync(long count, long period) {
    append_blocks(count, period, sync_all);
}

static const char *tree_path(long file, int depth) {
    static char path[32];
    snprintf(path, sizeof path, depth == 1 ? "/d%ld" : "/d%ld/f%ld", file / FILES_PER_DIR, file);
    return path;
}

static void make_tree(long files, long kib) {
    for (long file = 0; file < files; file++) {
        if (file % FILES_PER_DIR == 0) {
            must(mkdir(tree_path(file, 1), 0755), "mkdir");
        }
        int fd = opened(tree_path(file, 2), O_CREAT | O_WRONLY);
        put(fd, 0, kib);
        close(fd);
    }
    sync();
}

static void read_tree(long files, long kib) {
    for (long file = 0; file < files; file++) {
        int fd = opened(tree_path(file, 2), O_RDONLY);
        get(fd, 0, kib);
        close(fd);
    }
}

static void remove_tree(long files, long kib) {
    (void)kib;
    for (long file = files - 1; file >= 0; file--) {
        must(unlink(tree_path(file, 2)), "unlink");
        if (file % FILES_PER_DIR == 0) {
            must(rmdir(tree_path(file, 1)), "rmdir");
        }
    }
    sync();
}

static const char *flat_path(long file) {
    static char path[32];
    snprintf(path, sizeof path, "/flat/f%ld", file);
    return path;
}

// Makes files of `kib` KiB in one directory, then finds them and removes them in another order.
static void one_directory(long files, long kib) {
    must(mkdir("/flat", 0755), "mkdir");
    for (long file = 0; file < files; file++) {
        int fd = opened(flat_path(file), O_CREAT | O_WRONLY);
        put(fd, 0, kib);
        close(fd);
    }
    for (long turn = 0; turn < files; turn++) {
        must(access(flat_path(turn * SCATTER % files), R_OK), "access");
    }
    for (long turn = 0; turn < files; turn++) {
        must(unlink(flat_path(turn * SCATTER % files)), "unlink");
    }
    must(rmdir("/flat"), "rmdir");
}

static void work(const char *path, long files) {
    while (files-- > 0) {
        int fd = opened(path, O_CREAT | O_RDWR);
        for (long at = 0; at < CHUNK_KIB; at += 4) {
            put(fd, at, 4);
        }
        for (long at = 0; at < CHUNK_KIB; at += 4) {
            get(fd, at, 4);
        }
        close(fd);
        must(unlink(path), "unlink");
    }
}

// Several processes write, read back and remove files, in this many directories.
static void workers(long files, long directories) {
    for (long i = 0; i < WORKERS; i++) {
        char path[32];
        snprintf(path, sizeof path, "/w%ld", i % directories);
        mkdir(path, 0755);
        snprintf(path, sizeof path, "/w%ld/%ld", i % directories, i);
        if (must(fork(), "fork") == 0) {
            work(path, files / WORKERS);
            exit(0);
        }
    }
    for (int status; wait(&status) > 0;) {
        if (status != 0) {
            errx(1, "a worker failed");
        }
    }
    sync();
}

static const struct row {
    const char *name;
    void (*work)(long count, long size);
} rows[] = {
    {"write", write_data},
    {"read", read_data},
    {"loop", read_loop},
    {"random", read_random},
    {"hot", read_hot},
    {"append", append},
    {"fsync", append},
    {"sync", append_and_sync},
    {"make_tree", make_tree},
    {"read_tree", read_tree},
    {"remove_tree", remove_tree},
    {"directory", one_directory},
    {"workers", workers},
};

static void run(const char *name, long count, long size) {
    for (size_t i = 0; i < sizeof rows / sizeof rows[0]; i++) {
        if (strcmp(name, rows[i].name) == 0) {
            printf("@begin %s\n", name);
            fflush(stdout);
            rows[i].work(count, size);
            printf("@end %s %ld\n", name, count);
            fflush(stdout);
            return;
        }
    }
    errx(2, "%s: no such row", name);
}

int main(int argc, char **argv) {
    if (argc % 3 != 1) {
        errx(2, "usage: probe [ROW COUNT SIZE]...");
    }
    for (int i = 1; i < argc; i += 3) {
        run(argv[i], atol(argv[i + 1]), atol(argv[i + 2]));
    }
    printf("@done 0\n");
    return 0;
}
