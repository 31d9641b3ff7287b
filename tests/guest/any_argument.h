// Random arguments for system calls, whether Fugue's or Linux's.
#pragma once

#include "check.h"

#include <sys/shm.h>

#define CALLS       400 // by one process
#define ARENA_PAGES 20
#define PICK(...)   ((const long[]){__VA_ARGS__})[random() % COUNT(((const long[]){__VA_ARGS__}))]

#define SHARED_START   0x3000000000L // where segments go
#define TALLY_ADDRESS  0x3e00000000L
#define KERNEL_ADDRESS ((long)0xffffffc080200000)
#define USER           1000
#define SECRET         "only root may read this"

// What the callers tell the program that started them, in a segment that they share.
struct tally {
    int successes[512]; // by call
    int gains;          // of an id or a secret
};

static struct tally *const tally = (struct tally *)TALLY_ADDRESS;
static char *arena;

static inline long any_number(void) {
    return random() % 4 ? random() % 12
                        : PICK(-1, -2, 63, 64, 1023, 4096, 65537, 1 << 20, INT_MAX, INT_MIN,
                               1L << 32, LONG_MAX, LONG_MIN, random());
}

static inline long any_path(void) {
    static const char *const paths[] = {
        "a",     "b",     "c",     "a/a",       "a/b",    "b/a/",  "a/../b",
        "a/.",   "a/..",  ".",     "..",        "/",      "",      "abcdefghijklmnopq",
        "/null", "/zero", "/true", "/closed/x", "/shown", "/open", "/disk"};
    return (long)paths[random() % COUNT(paths)];
}

static inline long any_pointer(void) {
    long end = (long)arena + ARENA_PAGES * PAGE_SIZE;
    return random() % 4 ? (long)arena + random() % 8 * 8
                        : PICK(0, 0, 8, -8, end - 1, end - 100, end, (long)"text", SHARED_START,
                               KERNEL_ADDRESS, random());
}

// A letter for each kind of argument: number, descriptor, path, pointer (memory), open flags, mode.
static inline long any_argument(int kind) {
    switch (random() % 16 ? kind : "ndpmof"[random() % 6]) {
    case 'd':
        return random() % 8;
    case 'p':
        return any_path();
    case 'm':
        return any_pointer();
    case 'o':
        return random() % 3 | PICK(0, O_CREAT, O_CREAT, O_CREAT | O_EXCL, O_TRUNC) |
               PICK(0, 0, O_APPEND, O_SYNC, O_NOFOLLOW, O_NONBLOCK);
    case 'f':
        return PICK(0777, 0777, 0666, IPC_CREAT | 0600, random() % 0200000);
    default:
        return any_number();
    }
}
