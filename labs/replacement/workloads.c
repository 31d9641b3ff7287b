// Usage: workloads [NAME [TRACE]]
//
// Replays workloads through kernel/bio/ on the simulated machine, and compares its hit ratio with
// LRU's. A request hits if the disk is not read for it. The requests, their number and the size of
// the pool are drawn from the environment variable SEED.
#include "sim/call.h"
#include "sim/chance.h"
#include "sim/disk.h"
#include "sim/machine.h"
#include "sim/record.h"
#include "sim/verdict.h"

#define NBUF_MIN    56
#define NBUF_MAX    72
#define NHASH       16
#define FIRST_SCAN  1000
#define WRITE_EVERY 16 // requests
#define CHECK_EVERY 50 // requests, for the invariants
#define PID         1

static int nbuf;
static int requests;
static int scanned;

// Blocks are numbered here by their part in the workload. On the disk they are shuffled.
static int hot(int set) {
    int blocks = nbuf * 5 / 8;
    return set * blocks + chance_below(blocks);
}

static int scan(void) {
    return FIRST_SCAN + scanned++;
}

static int bursts(int i) {
    static int turn_ends;
    static bool scanning;
    if (i == 0 || i == turn_ends) {
        scanning = i != 0 && !scanning;
        turn_ends = i + chance_between(nbuf * 5 / 4, nbuf * 15 / 8);
    }
    return scanning ? scan() : hot(0);
}

static int steady(int i) {
    (void)i;
    return chance_below(3) == 0 ? hot(0) : scan();
}

static int echo(int i) {
    static bool again;
    if (i != 0 && again) {
        again = false;
        return FIRST_SCAN + scanned - 1;
    }
    again = chance_below(3) != 0;
    return again ? scan() : hot(0);
}

static int moving(int i) {
    return chance_below(2) == 0 ? hot(4 * i / requests) : scan();
}

// A window that slides on by one in every 16 requests.
static int recent(int i) {
    return i / 16 + chance_below(nbuf * 3 / 8);
}

static const struct workload {
    const char *name;
    int (*block)(int i);
    double margin; // the target, in points above LRU
} workloads[] = {
    {"bursts", bursts, 12}, {"steady", steady, 14}, {"echo", echo, 8},
    {"moving", moving, 9},  {"recent", recent, -5},
};

static void shuffle(uint32_t *places) {
    for (int i = 0; i < SIM_BLOCKS; i++) {
        int other = chance_below(i + 1);
        places[i] = places[other];
        places[other] = (uint32_t)i;
    }
}

// Whether LRU hits. `stack` has the cached blocks, the latest first, each plus one.
static bool lru_hits(uint32_t *stack, uint32_t block) {
    size_t depth = 0;
    while (depth < (size_t)nbuf - 1 && stack[depth] != block + 1) {
        depth++;
    }
    bool hit = stack[depth] == block + 1;
    memmove(stack + 1, stack, depth * sizeof *stack);
    stack[0] = block + 1;
    return hit;
}

// Makes a call, with a disk that ends each transfer as soon as the process can go no further.
static struct buf *perform(struct call call) {
    call_begin(PID, call);
    for (int turns = 0; sim_run(PID) && disk_oldest() != NULL; turns++) {
        if (turns > 2 * nbuf) {
            sim_fail("%s starts one transfer after another", call_name(call.kind));
        }
        sim_run(disk_complete(disk_oldest(), false));
    }
    if (sim_task(PID)->state == TASK_ASLEEP) {
        sim_fail("%s sleeps for ever, with nobody to wake it", call_name(call.kind));
    }
    return sim_failure() == NULL ? call_of(PID)->bp : NULL;
}

// `changes` counts the writes of this block.
static void request(uint32_t block, bool writing, uint32_t *changes) {
    struct buf *bp = perform((struct call){.kind = CALL_BREAD, .block = block});
    if (bp == NULL || buf_contents(bp) != disk_first_contents(0, block) + *changes) {
        sim_fail("bread should give what was last written to block %u", block);
        return;
    }
    *changes += writing;
    buf_set_contents(bp, disk_first_contents(0, block) + *changes);
    perform((struct call){.kind = writing ? CALL_BDWRITE : CALL_BRELSE, .bp = bp});
}

// Returns LRU's hit ratio. The simulated disk has counted the cache's reads.
static double replay(const struct workload *workload) {
    static uint32_t places[SIM_BLOCKS];
    static uint32_t changes[SIM_BLOCKS];
    uint32_t stack[NBUF_MAX] = {0};
    memset(changes, 0, sizeof changes);
    chance_start((uint64_t)(workload - workloads));
    nbuf = chance_between(NBUF_MIN, NBUF_MAX);
    requests = chance_between(8000, 9000);
    scanned = 0;
    shuffle(places);
    sim_init(nbuf, NHASH);
    record_start();

    int hits = 0;
    for (int i = 0; i < requests && sim_failure() == NULL; i++) {
        uint32_t block = places[workload->block(i)];
        hits += lru_hits(stack, block);
        sim_check_steps(i % CHECK_EVERY == 0);
        request(block, chance_below(WRITE_EVERY) == 0, &changes[block]);
    }
    return 100.0 * hits / requests;
}

// Marks rise evenly from LRU's ratio to the target. A target below LRU's is all or nothing.
static double share(double gain, double margin) {
    if (gain >= margin) {
        return 1;
    }
    return gain > 0 ? gain / margin : 0;
}

static bool report(const struct workload *workload) {
    double lru = replay(workload);
    if (sim_failure() != NULL) {
        printf("FAILED: %s: %s\n", workload->name, sim_failure());
        return false;
    }
    double yours = 100.0 * (requests - disk_started(TRANSFER_READ)) / requests;
    char remark[128];
    snprintf(remark, sizeof remark,
             "%.1f%% hit; the target is %.1f%%, and LRU gets %.1f%% (%d requests, %d buffers)",
             yours, lru + workload->margin, lru, requests, nbuf);
    printf("%-8s%s\n", workload->name, remark);
    verdict("share %.6f %s", share(yours - lru, workload->margin), remark);
    return true;
}

int main(int argc, char **argv) {
    int chosen = 0;
    bool sound = true;
    for (size_t i = 0; i < sizeof workloads / sizeof workloads[0]; i++) {
        if (argc == 1 || strcmp(argv[1], workloads[i].name) == 0) {
            chosen++;
            sound = report(&workloads[i]) && sound;
        }
    }
    if (chosen == 0) {
        fputs("workloads: NAME is one of bursts, steady, echo, moving and recent\n", stderr);
        return 2;
    }
    if (argc > 2 && !record_save(argv[2])) {
        perror(argv[2]);
    }
    return sound ? 0 : 1;
}
