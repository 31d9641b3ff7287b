// Counts that are too large to reach by making calls. This is a part of check.c.
//
// The check looks in the kernel's variables for words that keep step with a count, and stores a
// larger number in them. If it finds none, or callinfo does not then give that number, the counts
// are kept in some other way, and it asks nothing.
#pragma once

#include "../runner/guest.h"
#include "../runner/task_says.h"
#include "abi/callinfo.h"
#include "abi/device.h"
#include "abi/kmem.h"

#include <fcntl.h>
#include <stdbool.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#define PLACES_MAX 64

static int kmem;
static off_t places[PLACES_MAX]; // of the words that may hold the count
static int place_count;

static void call_getppid(int times) {
    for (int i = 0; i < times; i++) {
        syscall(SYS_getppid);
    }
}

static void find_places(uint32_t count) {
    static uint32_t words[4096];
    ssize_t size;
    for (off_t at = 0; (size = pread(kmem, words, sizeof words, at)) > 0; at += size) {
        for (size_t i = 0; i < (size_t)size / sizeof *words; i++) {
            if (words[i] == count && place_count < PLACES_MAX) {
                places[place_count++] = at + (off_t)(i * sizeof *words);
            }
        }
    }
}

// Gives up each place that does not hold `count` now.
static void keep_places(uint32_t count) {
    int kept = 0;
    for (int i = 0; i < place_count; i++) {
        uint32_t word = 0;
        pread(kmem, &word, sizeof word, places[i]);
        if (word == count) {
            places[kept++] = places[i];
        }
    }
    place_count = kept;
}

// Whether callinfo says that so many calls were made, and that all or none were refused.
static bool counts_are(uint64_t made, bool is_forbidden, struct callinfo *info) {
    syscall(SYS_callinfo, 0L, (long)SYS_getppid, info);
    return info->made == made && info->refused == (is_forbidden ? made : 0);
}

// Takes the count past each power of two, up to the limit of 32 bits.
static void pass_powers_of_two(bool is_forbidden) {
    int times = draw(3000, 4000);
    call_getppid(times);
    find_places((uint32_t)times);
    call_getppid(7);
    keep_places((uint32_t)times + 7);

    for (int bits = 16; bits <= 32; bits++) {
        uint32_t start = (uint32_t)((1UL << bits) - 2);
        for (int i = 0; i < place_count; i++) {
            pwrite(kmem, &start, sizeof start, places[i]);
        }
        struct callinfo info;
        if (!counts_are(start, is_forbidden, &info)) {
            return;
        }
        call_getppid(4);
        EXPECT(counts_are(start + 4UL, is_forbidden, &info),
               "the task says \"%s\", but after %u %scalls and 4 more, callinfo says %lu made and "
               "%lu refused. (The check stored that first number in your count.)",
               TASK_SAYS("A count may grow as large as struct callinfo can hold"), start,
               is_forbidden ? "refused " : "", info.made, info.refused);
    }
}

static void count_many_calls(void) {
    pass_powers_of_two(false);
}

static void count_many_refusals(void) {
    int number = SYS_getppid;
    syscall(SYS_forbid, &number, 1L);
    pass_powers_of_two(true);
}

static void check_large_counts(void) {
    mknod("/tmp/kmem", S_IFCHR | 0600, makedev(CHAR_MAJOR_KMEM, 0));
    kmem = open("/tmp/kmem", O_RDWR);
    EXPECT(kmem >= 0, "the check cannot open the kernel's memory");
    unlink("/tmp/kmem");
    await_child(start_child(count_many_calls));
    await_child(start_child(count_many_refusals));
}
