// Fails each read of each operation in turn, and compares the files afterwards.
//
// Usage: halfway PERIOD NAME_LENGTH. The second disk must fail once in every PERIOD reads, so that
// raw reads can move the next failure to any place. Prints how many failures each operation met.
#include "../guest/check.h"

#define IMAGE_SIZE (640 * KIB)
#define PIECE      (64 * KIB)

static _Alignas(PAGE_SIZE) char image[IMAGE_SIZE];
static char data[PIECE];
static int raw;
static long period;

static const char *const files[] = {"m/small", "m/big", "m/far", "m/d", "m/d/e", "m"};

// After this, the next `count` reads succeed, and the one after them fails.
static void allow_reads(long count) {
    while (pread(raw, data, 512, 0) == 512) {
    }
    for (long i = count + 1; i < period; i++) {
        EQUAL(pread(raw, data, 512, 0), 512);
    }
}

static uint64_t mix(uint64_t sum, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        sum = sum * 131 + ((const uint8_t *)bytes)[i];
    }
    return sum;
}

static uint64_t digest_of(const char *path) {
    struct stat status = stat_of(path);
    uint64_t sum = mix(status.st_mode << 16 | status.st_nlink, path, strlen(path));
    if (S_ISREG(status.st_mode)) {
        int fd = OK(open(path, O_RDONLY));
        for (off_t at = status.st_size > 20 * KIB ? status.st_size - 20 * KIB : 0, size;
             (size = OK(pread(fd, data, sizeof data, at))) > 0; at += size) {
            sum = mix(sum + at, data, size);
        }
        OK(close(fd));
    }
    DIR *directory = S_ISDIR(status.st_mode) ? opendir(path) : NULL;
    for (struct dirent *entry; directory != NULL && (entry = readdir(directory)) != NULL;) {
        char inner[128];
        snprintf(inner, sizeof inner, "%s/%s", path, entry->d_name);
        sum += entry->d_name[0] != '.' ? digest_of(inner) : 0;
    }
    OK(directory != NULL ? closedir(directory) : 0);
    return sum;
}

static long put(const char *path, int flags, off_t offset, size_t size) {
    int fd = open(path, O_WRONLY | flags, 0644);
    long result = fd < 0 ? -1 : size == 0 ? 0 : pwrite(fd, fill(data, size, 9), size, offset);
    close(fd);
    return result;
}

// clang-format off
#define OPERATIONS(X) \
    X(empty, put("m/small", O_TRUNC, 0, 0)) \
    X(shorten, truncate("m/big", 9 * KIB + 1)) \
    X(empty_big, truncate("m/big", 0)) \
    X(empty_far, truncate("m/far", 0)) \
    X(lengthen, truncate("m/small", 9 * KIB)) \
    X(overwrite, put("m/big", 0, 8 * KIB + 1, 100)) \
    X(append, put("m/small", 0, 3000, 50)) \
    X(write_far, put("m/small", 0, 400 * KIB, 10)) \
    X(fill_hole, put("m/far", 0, 290 * KIB, 10)) \
    X(create, put("m/d/new", O_CREAT, 0, 0)) \
    X(mkdir, mkdir("m/d/new", 0777)) \
    X(symlink, symlink("big", "m/new")) \
    X(link, link("m/big", "m/d/new")) \
    X(unlink, unlink("m/big")) \
    X(rmdir, rmdir("m/d/e")) \
    X(replace, rename("m/small", "m/big")) \
    X(move, rename("m/d/e", "m/e")) \
    X(chmod, chmod("m/far", 0600))
// clang-format on

#define DEFINE(name, call)                                                                         \
    static long do_##name(void) {                                                                  \
        return call;                                                                               \
    }
OPERATIONS(DEFINE)

// Whatever the in-core inodes hold goes to the disk.
static void store_inodes(void) {
    for (size_t i = 0; i < COUNT(files); i++) {
        chown(files[i], -1, -1);
    }
}

// Mounts the first state, with its inodes in memory and none of its blocks.
static void start_afresh(void) {
    int fd = OK(open("/dev/rvdb", O_WRONLY));
    EQUAL(write(fd, image, sizeof image), sizeof image);
    OK(close(fd));
    allow_reads(period - 1);
    OK(mount("/dev/vdb", "m", 0));
    for (size_t i = 0; i < COUNT(files); i++) {
        stat_of(files[i]);
    }
    fd = OK(open("/bin/sh", O_RDONLY));
    OK(read(fd, data, 16 * KIB));
    OK(close(fd));
}

struct outcome {
    uint64_t in_memory;
    uint64_t on_disk;
    bool rolled_back;
};

static struct outcome finish(void) {
    struct outcome outcome;
    allow_reads(period - 1);
    store_inodes();
    outcome.in_memory = digest_of("m");
    outcome.rolled_back = umount("m") < 0;
    allow_reads(period - 1);
    OK(mount("/dev/vdb", "m", 0));
    struct statvfs room;
    OK(statvfs("m", &room));
    outcome.on_disk = digest_of("m") + room.f_bfree * 1000 + room.f_ffree;
    OK(umount("m"));
    return outcome;
}

static bool sweep(const char *name, long (*operation)(void), struct outcome before) {
    start_afresh();
    OK(operation());
    struct outcome after = finish();
    for (long good = 0;; good++) {
        start_afresh();
        allow_reads(good);
        uint64_t errors = cache_now().disk_errors;
        bool failed = operation() < 0;
        bool felt = cache_now().disk_errors > errors;
        struct outcome got = finish();
        struct outcome wanted = failed || got.rolled_back ? before : after;
        if (got.in_memory != wanted.in_memory || got.on_disk != wanted.on_disk) {
            printf("%s is half done if read %ld fails\n", name, good + 1);
            return false;
        }
        if (!felt) {
            printf("%s %ld\n", name, good);
            return !failed;
        }
    }
}

static void make_image(const char *name_length) {
    char options[96];
    snprintf(options, sizeof options,
             "--size 600K --inodes 32 --journal 256K --swap none --name-length %s", name_length);
    allow_reads(period - 1);
    mount_new(options);
    OK(put("m/small", O_CREAT, 0, 3000) | put("m/big", O_CREAT, 0, 12 * KIB));
    OK(put("m/far", O_CREAT, 300 * KIB, 100) | mkdir("m/d", 0777) | mkdir("m/d/e", 0777));
    OK(umount("m"));
    allow_reads(period - 1);
    EQUAL(pread(raw, image, sizeof image, 0), sizeof image);
}

int main(int argc, char **argv) {
    EQUAL(argc, 3);
    period = atol(argv[1]);
    raw = OK(open("/dev/rvdb", O_RDONLY));
    make_image(argv[2]);
    start_afresh();
    struct outcome before = finish();
    bool passed = true;
#define SWEEP(name, call) passed &= sweep(#name, do_##name, before);
    OPERATIONS(SWEEP)
    return !passed;
}
