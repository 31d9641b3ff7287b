// Directories that are large enough to have an index. On a machine of 32 MiB, all indexes together
// hold about 20,000 slots.
#include "suite.h"

#ifndef __GLIBC__

static long block_lookups(void) {
    struct bcstat now = cache_now();
    return (long)(now.hits + now.misses);
}

// Makes, finds and removes the files, each time in another order.
static long lookups_for_each(int files) {
    OK(mkdir("d", 0777) | chdir("d"));
    long before = block_lookups();
    for (long i = 0; i < files; i++) {
        OK(close(create(numbered("f", i))));
    }
    for (long i = 0; i < files; i++) {
        OK(access(numbered("f", i * 7919 % files), F_OK));
        FAILS(access(numbered("g", i), F_OK), ENOENT);
    }
    for (long i = files; i-- > 0;) {
        OK(unlink(numbered("f", i)));
    }
    long lookups = block_lookups() - before;
    OK(chdir("..") | rmdir("d"));
    return lookups / files;
}

FUGUE_CASE(a_file_among_ten_thousand_needs_few_more_blocks_than_among_one_thousand) {
    long few = lookups_for_each(1000);
    long many = lookups_for_each(10000);
    printf("%ld and %ld block lookups for each file\n", few, many);
    CHECK(few > 0 && many <= 2 * few);
}

#endif

enum { NAMES = 5000 };

static const char *name_of(char name[NAME_MAX + 1], int number) {
    snprintf(name, NAME_MAX + 1, "%0*d", 1 + number % 60, number);
    return name;
}

// Changes names at random, and holds every answer against a model. Four of these need more room
// than there is, so they take each other's indexes.
static void churn(int number) {
    static bool exists[NAMES];
    char from[NAME_MAX + 1];
    char to[NAME_MAX + 1];
    OK(mkdir(numbered("d", number), 0777) | chdir(numbered("d", number)));
    put_file("file", "");
    srand(number);
    for (int step = 0; step < 2 * NAMES; step++) {
        int a = rand() % NAMES;
        int b = rand() % NAMES;
        if (step % 8 == 0) {
            EQUAL(unlink(name_of(from, a)) == 0, exists[a]);
            exists[a] = false;
        } else if (step % 8 == 1 && !exists[b]) {
            EQUAL(rename(name_of(from, a), name_of(to, b)) == 0, exists[a]);
            exists[b] = exists[a];
            exists[a] = false;
        } else {
            EQUAL(link("file", name_of(to, b)) == 0, !exists[b]);
            exists[b] = true;
        }
    }
    DIR *directory = opendir(".");
    for (struct dirent *entry; directory && (entry = readdir(directory));) {
        if (entry->d_name[0] != '.' && entry->d_name[0] != 'f') {
            CHECK(exists[atoi(entry->d_name)]);
            exists[atoi(entry->d_name)] = false;
        }
    }
    CHECK(is_all(exists, sizeof exists, false));
    CHECK(stat_of(".").st_size < NAMES * 100L);
}

CASE(several_large_directories_change_at_once) {
    in_parallel(4, churn);
}

// Two names with one FNV-1a hash.
CASE(names_that_hash_alike_stay_apart) {
    put_file("costarring", "one");
    for (int i = 0; i < 200; i++) {
        OK(link("costarring", numbered("n", i)));
    }
    FAILS(access("liquid", F_OK), ENOENT);
    put_file("liquid", "two");
    HOLDS("costarring", "one");
    OK(unlink("costarring"));
    HOLDS("liquid", "two");
}
