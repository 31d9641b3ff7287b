// Long scenarios on page tables, which are drawn from the seed. Those of each step also call the
// functions of the steps before it. Addresses are mostly at the edges of tables, so that the calls
// meet each other's pages.
#include "labs/pagetables/calls.h"
#include "lib/math.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define SCENARIOS 12
#define STEPS     250

// A scenario makes no more tables in a space once it has this many, so the frames never run out.
#define TABLES_MAX 100

static void (*newest_call)(void);
static int calls_known; // how many of `calls`, below, the student has written by this step

static uintptr_t draw_index(const int *edges, int count, int limit) {
    return (uintptr_t)(chance_below(10) == 0 ? chance_below(limit) : edges[chance_below(count)]);
}

static uintptr_t draw_page(void) {
    static const int in_root[] = {0, 0, 1, 4, 255};
    static const int in_table[] = {0, 1, 256, 511};
    uintptr_t gib = draw_index(in_root, ARRAY_LENGTH(in_root), PTES_PER_TABLE / 2);
    uintptr_t part = draw_index(in_table, ARRAY_LENGTH(in_table), PTES_PER_TABLE);
    uintptr_t page = draw_index(in_table, ARRAY_LENGTH(in_table), PTES_PER_TABLE);
    return gib * GIB + part * 2 * MIB + page * PAGE_SIZE;
}

static uintptr_t draw_offset(void) {
    const int offsets[] = {0, 0, 1, PAGE_SIZE - 1, chance_below(PAGE_SIZE)};
    return (uintptr_t)ONE_OF(offsets);
}

// Returns the start or the end of some page, table or GiB.
static uintptr_t draw_bound(void) {
    static const uintptr_t units[] = {PAGE_SIZE, PAGE_SIZE, PAGE_SIZE, 2 * MIB, 2 * MIB, GIB};
    uintptr_t unit = ONE_OF(units);
    return round_down(draw_page(), unit) + unit * (uintptr_t)chance_below(2);
}

struct range {
    uintptr_t start;
    uintptr_t end;
};

static struct range draw_short_range(void) {
    static const uintptr_t sizes[] = {
        0, PAGE_SIZE, 2 * PAGE_SIZE, 2 * MIB - PAGE_SIZE, 2 * MIB, 2 * MIB + PAGE_SIZE, 7 * MIB,
    };
    uintptr_t bound = draw_bound();
    uintptr_t size = ONE_OF(sizes);
    if (chance_below(2) == 0) {
        return (struct range){bound - min(bound, size), bound};
    }
    return (struct range){bound, min(bound + size, USER_END)};
}

static struct range draw_range(void) {
    if (chance_below(2) == 0) {
        return draw_short_range();
    }
    uintptr_t one = draw_bound();
    uintptr_t other = draw_bound();
    return (struct range){min(one, other), max(one, other)};
}

static pte_t draw_flags(void) {
    static const pte_t rights[] = {0, PTE_READ, RW, RW, RX, PTE_RIGHTS};
    pte_t flags = ONE_OF(rights);
    return chance_below(3) == 0 ? flags | PTE_SHARED : flags;
}

// The test's own changes to the tree.

static void change_tree(void) {
    static const uint64_t slots[] = {0, 1, 255, 256, 65535, 65536, 1000003};
    static const enum page_state states[] = {
        PAGE_VALID, PAGE_VALID, PAGE_VALID, PAGE_SWAPPING_OUT, PAGE_SWAPPED, PAGE_UNMAPPED,
    };
    uintptr_t address = draw_page();
    int choice = chance_below(40);
    if (choice == 0) {
        given_no_tables(round_down(address, GIB), round_down(address, GIB) + GIB);
    } else if (choice == 1) {
        int number = chance_below(SPACES);
        scenario_tell("the tests turn to space %d", number);
        tree_use(number);
    } else if (choice < 6) {
        given_tables(chance_below(2), address);
    } else {
        enum page_state state = ONE_OF(states);
        given_page(address, state, state == PAGE_SWAPPED ? ONE_OF(slots) : draw_flags());
        if (state == PAGE_VALID && chance_below(4) == 0) {
            given_not_accessed(address);
        }
    }
}

// The calls of the student's functions, a step of the task at a time.

static void call_walk(void) {
    static const uintptr_t high_bits[] = {USER_END, 2 * USER_END, 1UL << 48, 1UL << 63,
                                          KERNEL_OFFSET};
    uintptr_t address = draw_page();
    address += draw_offset();
    if (chance_below(3) == 0) {
        try_walk(address);
        return;
    }
    if (chance_below(6) == 0) {
        address |= ONE_OF(high_bits);
    }
    pte_t rights = (pte_t)chance_below(8) * PTE_READ;
    try_lookup(address, rights, chance_below(2) == 0);
}

static void call_map(void) {
    const long amounts[] = {0, 1, 2, chance_below(7), PLENTY, PLENTY, PLENTY};
    long free_pages = ONE_OF(amounts);
    uintptr_t address = draw_page();
    int choice = chance_below(3);
    if (choice == 0) {
        enum reserve_mode mode = chance_below(2) == 0 ? RESERVE_NORMAL : RESERVE_EMERGENCY;
        try_walk_alloc(address + draw_offset(), mode, free_pages);
    } else if (choice == 1) {
        struct range range = draw_short_range();
        long missing = tables_missing(range.start, range.end);
        const long limits[] = {missing - 1, missing, PLENTY, PLENTY};
        try_alloc_range(range.start, range.end, free_pages, ONE_OF(limits));
    } else if (expected_entry(address) == 0 || pte_is_swapped(expected_entry(address))) {
        try_map_page(address, draw_flags());
    }
}

static void call_next(void) {
    struct range range = draw_range();
    if (range.start < range.end) {
        range.start += draw_offset();
    }
    try_next(range.start, range.end);
}

static void call_unmap(void) {
    struct range range = draw_range();
    try_release_pages(range.start, range.end);
}

static void call_free(void) {
    struct range range = draw_range();
    given_no_pages(range.start, range.end);
    try_free_range(range.start, range.end);
}

static void (*const calls[])(void) = {call_walk, call_map, call_next, call_unmap, call_free};

static void take_step(void) {
    int choice = chance_below(10);
    if (table_count() > TABLES_MAX) {
        given_no_tables(0, USER_END);
    } else if (choice < 5) {
        change_tree();
    } else if (choice < 9) {
        newest_call();
    } else {
        calls[chance_below(calls_known)]();
    }
}

static void run_scenarios(void (*call)(void), int known) {
    newest_call = call;
    calls_known = known;
    scenarios_run((struct scenarios){.count = SCENARIOS, .steps = STEPS, .step = take_step});
}

TEST(walk_drawn) {
    run_scenarios(call_walk, 1);
}

TEST(map_drawn) {
    run_scenarios(call_map, 2);
}

TEST(next_drawn) {
    run_scenarios(call_next, 3);
}

TEST(unmap_drawn) {
    run_scenarios(call_unmap, 4);
}

TEST(free_drawn) {
    run_scenarios(call_free, 5);
}

TEST(print_drawn) {
    run_scenarios(try_print, 1);
}
