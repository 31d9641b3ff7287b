// Usage: tally PATTERN
//
// The grader runs this to see whether a pattern that is drawn by chance has the right chances. One
// run of 2000 reads is too few to tell 90% from 91%. So this runs your workload.c many times, each
// time with another seed for rand(), and counts its reads in place of making them.
//
// It prints the pattern's name, and then BLOCK:READS for each block that was read.
#include <err.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define TALLY_RUNS        200
#define TALLY_BLOCKS      2000
#define TALLY_HASH_FACTOR 1000003

// What one run has read. It lies in shared memory, since each run is a child process.
static struct tally_run {
    uint64_t hash; // of the blocks, in their order
    uint32_t reads[TALLY_BLOCKS];
} * tally_run;

static ssize_t tally_pread(int disk, void *data, size_t size, off_t offset) {
    (void)disk;
    (void)data;
    uint64_t block = (uint64_t)offset / 1024;
    if (block >= TALLY_BLOCKS) {
        return -1;
    }
    tally_run->reads[block]++;
    tally_run->hash = tally_run->hash * TALLY_HASH_FACTOR + block;
    return (ssize_t)size;
}

// Every other name in this file begins with `tally`, so that none clashes with one of yours.
#define main  tally_workload
#define pread tally_pread
#include "workload.c" // NOLINT(bugprone-suspicious-include)
#undef main

static void tally_one_run(unsigned seed, char **argv) {
    memset(tally_run, 0, sizeof *tally_run);
    pid_t child = fork();
    if (child == 0) {
        dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
        srand(seed);
        exit(tally_workload(2, argv));
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) != child || status != 0) {
        errx(EXIT_FAILURE, "the workload fails after srand(%u)", seed);
    }
}

// Whether no earlier run has read the same blocks. A pattern that has a generator of its own reads
// the same ones every time, and to count those again would only magnify its luck.
static bool tally_run_is_new(void) {
    static uint64_t hashes[TALLY_RUNS];
    static int count;
    for (int i = 0; i < count; i++) {
        if (hashes[i] == tally_run->hash) {
            return false;
        }
    }
    hashes[count] = tally_run->hash;
    count++;
    return true;
}

int main(int argc, char **argv) {
    if (argc != 2) {
        errx(EXIT_FAILURE, "give one pattern: random or hot");
    }
    tally_run =
        mmap(NULL, sizeof *tally_run, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (tally_run == MAP_FAILED) {
        err(EXIT_FAILURE, "mmap");
    }

    static uint32_t totals[TALLY_BLOCKS];
    for (unsigned seed = 1; seed <= TALLY_RUNS; seed++) {
        tally_one_run(seed, argv);
        if (!tally_run_is_new()) {
            break;
        }
        for (int block = 0; block < TALLY_BLOCKS; block++) {
            totals[block] += tally_run->reads[block];
        }
    }

    printf("%s", argv[1]);
    for (int block = 0; block < TALLY_BLOCKS; block++) {
        if (totals[block] != 0) {
            printf(" %d:%u", block, totals[block]);
        }
    }
    printf("\n");
    return EXIT_SUCCESS;
}
