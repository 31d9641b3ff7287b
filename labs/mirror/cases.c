// The tests. Each is a number of walks, in which requests, interrupts and failures come in an order
// that is drawn from the seed. The short walks go first, so that a failure has a short story.
#include <stdlib.h>

#include "labs/mirror/model.h"
#include "lib/math.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define WALKS       120
#define CHAIN_MAX   6
#define SECTORS_MAX 8 // in a request, before it is scaled
#define LONG_CHAIN  1100
#define FLOOD       10000
#define GREAT_FLOOD 70000 // more than 16 bits can count

// The C library's headers for these clash with the kernel's types.
int fork(void);
int wait(int *status);

// What a walk may have, besides urgent writes that come one at a time.
enum {
    CHAINS = 1 << 0, // with flushes, and requests that are submitted from `done`
    READS = 1 << 1,
    CROWDS = 1 << 2, // of more than MIRROR_DEPTH
    OVERLAPS = 1 << 3,
    LEISURE = 1 << 4,  // requests that are not urgent, and NULL
    FAILURE = 1 << 5,  // of one member
    DISASTER = 1 << 6, // of the other too
    HARTS = 1 << 7,
    EVERYTHING = HARTS - 1,
};

static struct {
    int has;
    int requests_left;
    int unfinished_max;
    uint64_t first_sector;
    int spread;        // of the sectors, if they may overlap
    int scale;         // by which sizes and distances are multiplied
    bool is_scattered; // whether some requests lie 2 to the 32nd sectors above the others
    int chain_max;

    // Each of these happens once in so many chances.
    int urgency; // or 0 for never
    int first_failure;
    int later_failure;
    int intrusion;
} walk;

static bool one_in(int chances) {
    return chance_below(chances) == 0;
}

static struct request *draw_request(void) {
    bool urgent = !(walk.has & LEISURE) || (walk.urgency > 0 && one_in(walk.urgency));
    if (walk.has & CHAINS && one_in(8)) {
        return new_request(REQUEST_FLUSH, 0, 0, urgent);
    }
    int sectors = chance_between(1, SECTORS_MAX) * walk.scale;
    uint64_t sector = walk.first_sector;
    if (walk.has & OVERLAPS) {
        // A large request may share just one sector with another.
        sector += (uint64_t)chance_below(walk.spread) * walk.scale + (walk.scale > 1 && one_in(4));
    } else {
        walk.first_sector += sectors;
    }
    if (walk.is_scattered && one_in(2)) {
        sector += 1ULL << 32;
    }
    return new_request(walk.has & READS && one_in(2) ? REQUEST_READ : REQUEST_WRITE, sector,
                       sectors, urgent);
}

static void submit_some(void) {
    struct request *chain = NULL;
    struct request **end = &chain;
    for (int left = walk.has & CHAINS && one_in(2) ? chance_between(2, walk.chain_max) : 1;
         left > 0 && walk.requests_left > 0 && world.unfinished_count < walk.unfinished_max;
         left--, walk.requests_left--) {
        *end = draw_request();
        end = &(*end)->next;
    }
    if (chain != NULL) {
        submit(chain);
    }
}

// The second member fails only once the mirror can have no doubt which was first.
static bool draw_failure(int member) {
    if (world.suspect == NOBODY) {
        return walk.has & FAILURE && one_in(walk.first_failure);
    }
    return (member == world.suspect || (walk.has & DISASTER && world.lost != NOBODY)) &&
           one_in(walk.later_failure);
}

// Returns whether a member had a piece to finish.
static bool interrupt(int member) {
    for (int tries = 0; tries < 2; tries++, member = !member) {
        int ready = world.members[member].in_handler ? 0 : ready_at(member);
        if (ready > 0) {
            finish(member, chance_below(ready), draw_failure(member));
            return true;
        }
    }
    return false;
}

static void act(int eagerness, int slow_member) {
    if (chance_below(10) < eagerness) {
        submit_some();
    } else if (walk.has & LEISURE && one_in(20)) {
        submit(NULL);
    } else {
        interrupt(one_in(4) ? slow_member : !slow_member);
    }
}

static void intrude(void) {
    if (one_in(walk.intrusion)) {
        act(3, chance_below(2));
    }
}

static void perhaps_submit(void) {
    if (one_in(4)) {
        submit_some();
    }
}

// Lets the members finish all but what they hold back.
static void drain(void) {
    while (interrupt(chance_below(2))) {
    }
}

static void run(int requests) {
    walk.requests_left = requests;
    while (walk.requests_left > 0 || world.unfinished_count > 0) {
        int eagerness = chance_between(2, 10);
        int slow_member = chance_below(2);
        for (int left = chance_between(1, walk.unfinished_max); left > 0; left--) {
            act(eagerness, slow_member);
        }
        if (one_in(3)) {
            drain();
        }
    }
}

static void take_walk(int has, int number) {
    int requests = has & CROWDS ? MIRROR_DEPTH + 4 * number : 2 + number;
    walk.has = has;
    walk.unfinished_max = has & CROWDS && !one_in(4) ? 3 * MIRROR_DEPTH : chance_between(2, 24);
    walk.first_sector = number % 4 == 3 ? UINT32_MAX - chance_below(requests) : 0;
    walk.is_scattered = number % 8 == 5;
    walk.scale = number % 5 == 4 ? 32 << chance_below(9) : 1;
    walk.chain_max = number % 7 == 6 ? 3 * MIRROR_DEPTH : CHAIN_MAX;
    walk.spread = 8 << chance_below(has & CROWDS ? 14 : 5);
    walk.urgency = 2 << chance_below(8);
    walk.first_failure = chance_between(1, 2 * requests);
    walk.later_failure = chance_between(1, 4);
    walk.intrusion = 2 << chance_below(5);
    world.on_done = has & CHAINS ? perhaps_submit : NULL;
    world.other_hart = has & HARTS ? intrude : NULL;
    world.judges_hurry = !(has & HARTS);
    run(requests);
    if (has & HARTS) { // whatever a race has miscounted shows now
        tell("the other harts stop");
        world.other_hart = NULL;
        run(2 * MIRROR_DEPTH);
    }
}

// The mirror's variables start afresh only in a new process. One that fails has said why.
static void repeat(void (*body)(int has, int number), int has, int times) {
    for (int number = 0; number < times; number++) {
        if (fork() == 0) {
            chance_start((uint64_t)has << 10 | number);
            power_on();
            walk.scale = 1;
            walk.chain_max = CHAIN_MAX;
            body(has, number);
            exit(0);
        }
        int status = 0;
        if (wait(&status) < 0 || status != 0) {
            exit(1);
        }
    }
}

#define WALK(name, has)                                                                            \
    TEST(name) {                                                                                   \
        repeat(take_walk, has, WALKS);                                                             \
    }

WALK(writes_one_at_a_time, 0)
WALK(writes_and_flushes_in_chains, CHAINS)

WALK(reads_one_at_a_time, READS)
WALK(reads_in_chains, READS | CHAINS)

WALK(queue_for_a_crowd, READS | CROWDS)
WALK(queue_for_a_crowd_in_chains, READS | CROWDS | CHAINS)

static void submit_many(int requests) {
    walk.requests_left = requests;
    while (walk.requests_left > 0) {
        submit_some();
    }
}

// A mirror may walk along its queue in every call. Such a one is spared the great flood, which
// would take it minutes.
static void flood(int has, int number) {
    walk.has = has;
    walk.unfinished_max = GREAT_FLOOD;
    submit_many(FLOOD);
    long before = world.accesses;
    submit_many(1);
    interrupt(0);
    interrupt(1);
    if (world.accesses - before < FLOOD) {
        submit_many(GREAT_FLOOD - FLOOD - 1);
    }
    drain();
}

TEST(queue_has_no_limit) {
    repeat(flood, READS | CHAINS, 1);
}

static void long_chain(int has, int number) {
    struct request *chain = NULL;
    struct request **end = &chain;
    walk.has = has;
    for (int i = 0; i < LONG_CHAIN; i++) {
        *end = draw_request();
        end = &(*end)->next;
    }
    submit(chain);
    drain();
}

TEST(queue_takes_a_long_chain) {
    repeat(long_chain, READS | CHAINS, 1);
}

// The last sector of the mirror is as good as any other.
static void write_at_end(int has, int number) {
    submit(new_request(REQUEST_WRITE, world.mirror->sectors - 1 - number, 1 + number, true));
    drain();
}

TEST(writes_reach_the_last_sector) {
    repeat(write_at_end, 0, SECTORS_MAX);
}

WALK(overlap_of_writes, OVERLAPS)
WALK(overlap_in_a_crowd, OVERLAPS | READS | CHAINS | CROWDS)

// Lengths in sectors, on either side of what narrow types hold. The last is the longest that fits
// in a request's `bytes`.
static const int lengths[] = {1, 128, 256, 32768, 65535, 65536, 1 << 22, UINT32_MAX / SECTOR_SIZE};

static void write_pair(uint64_t first, int first_length, uint64_t second, int second_length) {
    submit(new_request(REQUEST_WRITE, first, first_length, true));
    submit(new_request(REQUEST_WRITE, second, second_length, true));
    drain();
}

// One write ends where the other begins, or one sector later. Either may come first.
static void write_at_edges(int has, int number) {
    int length = lengths[number];
    uint64_t sector = chance_below(2) ? 0 : UINT32_MAX - chance_below(length);
    for (int shared = 0; shared <= 1; shared++) {
        for (size_t i = 0; i < ARRAY_LENGTH(lengths); i++) {
            write_pair(sector, length, sector + length - shared, lengths[i]);
            write_pair(sector + length - shared, lengths[i], sector, length);
        }
    }
}

TEST(overlap_at_the_ends_of_long_writes) {
    repeat(write_at_edges, 0, ARRAY_LENGTH(lengths));
}

// Twice, so that the second lot is held back while the first finishes.
static void dawdle(int has, int number) {
    walk.has = has;
    walk.unfinished_max = MIRROR_DEPTH;
    for (int lot = 0; lot < 2; lot++) {
        submit(NULL);
        submit_many(1 + number);
    }
    drain();
    REQUIRE(world.unfinished_count == 1 + number,
            "no request is urgent and none waits, so the members should be left to hold back all "
            "that came after the last NULL");
    submit(NULL);
    drain();
}

TEST(held_until_null) {
    repeat(dawdle, LEISURE | READS | CHAINS, MIRROR_DEPTH / 2);
}

// Whatever once made the mirror hurry is over when the last request has finished.
static void dawdle_after_walk(int has, int number) {
    take_walk(has, number);
    tell("all is calm again");
    world.on_done = NULL;
    walk.first_sector = 0;
    walk.urgency = 0;
    dawdle(LEISURE | READS | CHAINS, number % (MIRROR_DEPTH / 2));
}

TEST(held_again_after_a_rush) {
    repeat(dawdle_after_walk, LEISURE | READS | CHAINS | CROWDS | OVERLAPS, WALKS / 2);
}

TEST(together_held_again_after_a_loss) {
    repeat(dawdle_after_walk, EVERYTHING, WALKS / 2);
}

WALK(held_beside_urgent_requests, LEISURE | READS | CHAINS)
WALK(held_while_others_wait, LEISURE | READS | CHAINS | CROWDS | OVERLAPS)

WALK(loss_during_writes, FAILURE | CHAINS)
WALK(loss_during_reads, FAILURE | CHAINS | READS)
WALK(loss_and_then_errors, FAILURE | CHAINS | READS | DISASTER)

WALK(together_on_one_hart_with_few, EVERYTHING & ~CROWDS)
WALK(together_on_one_hart_in_a_crowd, EVERYTHING)
WALK(together_on_harts_with_few, HARTS | READS | CHAINS)
WALK(together_on_harts_with_failures, HARTS | (EVERYTHING & ~CROWDS))
WALK(together_on_harts_in_a_crowd, HARTS | EVERYTHING)
