// The tests of steps 9 and 10. They take a fault, or fork, with a page in each state. Each story is
// repeated with a failure, or with other processes' steps, at each point of the call in turn.
#include "labs/cow/calls.h"
#include "lib/math.h"
#include "tests/host/test.h"

// How many requests, or sleeps, of a call are tried. The calls below need no more.
#define FAULT_POINTS 4
#define FORK_POINTS  10

#define WIDE_PAGES 8 // how many pages a test uses in a region that lies in several tables

#define COUNT(array) ((int)ARRAY_LENGTH(array))

// What happens to process 1's page before the fault or the fork.
enum history { UNTOUCHED, LOADED, STORED, SWAPPING_OUT, SWAPPED };

static const struct situation {
    enum kind kind;
    enum history history;
} situations[] = {
    {HEAP, UNTOUCHED},        {HEAP, STORED},
    {HEAP, SWAPPING_OUT},     {HEAP, SWAPPED},
    {DATA, UNTOUCHED},        {DATA, LOADED},
    {TEXT, UNTOUCHED},        {SHIFTED_DATA, UNTOUCHED},
    {SHARED_FILE, UNTOUCHED}, {SHARED_FILE, LOADED},
    {SEGMENT, UNTOUCHED},     {STACK, UNTOUCHED},
    {STACK, STORED},          {STACK, SWAPPING_OUT},
    {STACK, SWAPPED},         {LAZY_DATA, UNTOUCHED},
    {LAZY_DATA, LOADED},      {SHIFTED_TEXT, UNTOUCHED},
};

static void live_through(enum history history, int page) {
    if (history == LOADED) {
        load(1, page);
    } else if (history != UNTOUCHED) {
        store(1, page);
    }
    if (history == SWAPPING_OUT) {
        begin_steal(1, page);
    } else if (history == SWAPPED) {
        steal(1, page);
    }
}

// Makes page 0, which processes 1 and 2 both have. Returns the access that will fault on it.
static enum access prepare_fault(struct situation situation) {
    int page = add_region(situation.kind, 1);
    if (situation.history == SWAPPING_OUT) {
        store(1, page);
        fork_process(1, 2);
        begin_steal(1, page);
    } else {
        live_through(situation.history, page);
        fork_process(1, 2);
    }
    return (views[1][page].rights & PTE_WRITE) ? ACCESS_STORE : ACCESS_LOAD;
}

static const struct situation fork_situations[] = {
    {LAZY_DATA, LOADED}, {STACK, STORED},   {STACK, SWAPPING_OUT}, {STACK, SWAPPED},
    {HEAP, STORED},      {SEGMENT, STORED}, {SHARED_FILE, STORED},
};

// Gives process 1 a page of heap, and then two pages in a situation. Those lie in different tables,
// so that fork has to allocate a table between them.
static void prepare_fork(struct situation situation) {
    store(1, add_region_at(HEAP, 1, PAGE_SIZE, 1));
    uintptr_t table_start = 2 * PTES_PER_TABLE * PAGE_SIZE;
    int first = add_region_at(situation.kind, 2, table_start - PAGE_SIZE, 1);
    live_through(situation.history, first);
    live_through(situation.history, first + 1);
}

// Step 9.

static void fail_in_fault(int number) {
    enum access access = prepare_fault(situations[number / FAULT_POINTS]);
    fail_request(1 + number % FAULT_POINTS);
    touch(1, 0, access);
    touch(1, 0, access);
    exit_process(1);
    exit_process(2);
}

TEST(failures_in_a_fault) {
    scenarios_run((struct scenarios){COUNT(situations) * FAULT_POINTS, .begin = fail_in_fault});
}

static void fail_in_fork(int number) {
    prepare_fork(fork_situations[number / FORK_POINTS]);
    fail_request(1 + number % FORK_POINTS);
    if (!fork_process(1, 2)) {
        store(1, 0);
        fork_process(1, 2);
    }
    exit_process(1);
}

TEST(failures_in_a_fork) {
    scenarios_run((struct scenarios){COUNT(fork_situations) * FORK_POINTS, .begin = fail_in_fork});
}

// Step 10.

static void other_exits(void) {
    exit_process(2);
}

static void other_stores(void) {
    store(2, 0);
}

static void other_forks(void) {
    fork_process(2, 3);
}

static void stealer_takes_all(void) {
    for (int page = 0; page < page_count; page++) {
        begin_steal(1, page);
        begin_steal(2, page);
    }
    finish_steals();
}

static void stealer_starts_on_all(void) {
    for (int page = 0; page < page_count; page++) {
        begin_steal(1, page);
    }
}

static void files_take_all_away(void) {
    for (int page = 0; page < page_count; page++) {
        if (pages[page].is_whole) {
            take_away(page, true);
        }
    }
}

static void (*const during_fault[])(void) = {other_exits, other_stores, other_forks,
                                             stealer_takes_all, files_take_all_away};
static void (*const during_fork[])(void) = {stealer_takes_all, stealer_starts_on_all,
                                            files_take_all_away};

static void (*chosen_steps)(void);
static int chosen_turn;

// A process that wants a segment's page would have to wait for the segment's lock.
static void take_chosen_steps(int turn) {
    if (turn == chosen_turn && sleep_locks_held == 0) {
        chosen_steps();
    }
}

// Turn 0 is left out, since it comes before the call has taken memory_lock at all.
static void race_with_fault(int number) {
    chosen_turn = 1 + number % FAULT_POINTS;
    chosen_steps = during_fault[number / FAULT_POINTS % COUNT(during_fault)];
    enum access access = prepare_fault(situations[number / FAULT_POINTS / COUNT(during_fault)]);
    meanwhile(take_chosen_steps);
    touch(1, 0, access);
    exit_process(1);
}

TEST(races_with_a_fault) {
    int count = COUNT(situations) * COUNT(during_fault) * FAULT_POINTS;
    scenarios_run((struct scenarios){count, .begin = race_with_fault});
}

static void fork_while_others_run(void) {
    meanwhile(take_chosen_steps);
    fork_process(1, 2);
    finish_steals();
    exit_process(1);
}

static void race_with_fork(int number) {
    chosen_turn = 1 + number % FORK_POINTS;
    chosen_steps = during_fork[number / FORK_POINTS % COUNT(during_fork)];
    prepare_fork(fork_situations[number / FORK_POINTS / COUNT(during_fork)]);
    fork_while_others_run();
}

TEST(races_with_a_fork) {
    int count = COUNT(fork_situations) * COUNT(during_fork) * FORK_POINTS;
    scenarios_run((struct scenarios){count, .begin = race_with_fork});
}

// Regions that lie in several tables, none of which attachreg allocates. So fork may sleep at the
// first page of each table, and more pages follow that one.
static const struct wide_region {
    enum kind kind;
    uint64_t stride;
} wide_regions[] = {
    {LAZY_FILE, 1},
    {SEGMENT, PTES_PER_TABLE / 2},
    {STACK, PTES_PER_TABLE / 2},
};

// The middle of the region is at 1 GiB, where tables of both levels end. Its pages are loaded from
// and stored into by turns, so a private mapping has both the file's pages and its own.
static void prepare_wide_fork(struct wide_region region) {
    uintptr_t start = (1UL << 30) - WIDE_PAGES / 2 * region.stride * PAGE_SIZE;
    int first = add_region_at(region.kind, WIDE_PAGES, start, region.stride);
    for (int page = first; page < page_count; page += 2) {
        load(1, page);
        store(1, page + 1);
    }

    // attachreg allocates the tables of a shared region, unless that has no rights.
    if (pages[first].is_shared) {
        protect_range(1, first, page_count - 1, 0);
    }
    store(1, add_region(HEAP, 1));
}

// Takes only the first page that the child lacks, which is the one that fork has come to.
static void stealer_takes_next(void) {
    for (int page = 0; page < page_count; page++) {
        if (entry_of(2, page) == 0) {
            steal(1, page);
            return;
        }
    }
}

static void (*const during_wide_fork[])(void) = {stealer_takes_next, stealer_takes_all,
                                                 stealer_starts_on_all, files_take_all_away};

static void race_with_wide_fork(int number) {
    chosen_turn = 1 + number % FORK_POINTS;
    chosen_steps = during_wide_fork[number / FORK_POINTS % COUNT(during_wide_fork)];
    prepare_wide_fork(wide_regions[number / FORK_POINTS / COUNT(during_wide_fork)]);
    fork_while_others_run();
}

TEST(races_with_a_fork_of_several_tables) {
    int count = COUNT(wide_regions) * COUNT(during_wide_fork) * FORK_POINTS;
    scenarios_run((struct scenarios){count, .begin = race_with_wide_fork});
}
