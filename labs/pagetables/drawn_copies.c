// Long scenarios of copies, which are drawn from the seed. Each works in a window of a few pages,
// at the edge of a table or of the user's half. Several spaces have different pages there.
#include "labs/pagetables/copies.h"
#include "lib/math.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define SCENARIOS    12
#define STEPS        250
#define WINDOW_PAGES 6

static uintptr_t window;
static bool with_strings; // whether the functions of step 7 are called too

static void choose_window(int number) {
    static const uintptr_t windows[] = {
        0,
        2 * MIB - 3 * PAGE_SIZE,
        4 * GIB - 3 * PAGE_SIZE,
        USER_END - WINDOW_PAGES * PAGE_SIZE,
    };
    window = windows[(size_t)number % ARRAY_LENGTH(windows)];
}

static uintptr_t draw_page(void) {
    return window + (uintptr_t)chance_below(WINDOW_PAGES) * PAGE_SIZE;
}

static uintptr_t draw_address(void) {
    const int offsets[] = {0, 1, 7, PAGE_SIZE - 8, PAGE_SIZE - 1, chance_below(PAGE_SIZE)};
    uintptr_t address = draw_page();
    return address + (uintptr_t)ONE_OF(offsets);
}

// Mostly a size that ends at the end of some page, or a byte to either side.
static size_t draw_size(uintptr_t address) {
    static const size_t small[] = {0, 1, 2, 8, 255, 256, 1024};
    int choice = chance_below(10);
    if (choice < 3) {
        return ONE_OF(small);
    }
    if (choice < 5) {
        return (size_t)chance_below(3 * PAGE_SIZE);
    }
    uintptr_t end = round_down(address, PAGE_SIZE) + (uintptr_t)chance_between(1, 3) * PAGE_SIZE;
    return end - address + (size_t)chance_below(3) - 1;
}

static void change_page(void) {
    // The kinds before USER_READ_ONLY allow every copy, so most copies get past their first page.
    int kinds = chance_below(3) == 0 ? USER_PAGE_KINDS : USER_READ_ONLY;
    uintptr_t address = draw_page();
    given_user_page(address, (enum user_page_kind)chance_below(kinds));
}

static void call_copy(void) {
    static const uintptr_t high_bits[] = {USER_END, 2 * USER_END, 1UL << 63, KERNEL_OFFSET};
    uintptr_t address = draw_address();
    size_t size = draw_size(address);
    if (chance_below(20) == 0) {
        address |= ONE_OF(high_bits);
    }
    if (chance_below(2) == 0) {
        try_copy_in(address, size);
    } else {
        try_copy_out(address, size);
    }
}

static void call_strings(void) {
    uintptr_t address = draw_address();
    size_t length = draw_size(address);
    if (chance_below(4) == 0) {
        try_copy_check_out(address, min(length, PAGE_SIZE));
        return;
    }
    given_user_string(address, length);
    const size_t sizes[] = {length, length + 1, length + 2, 5 * PAGE_SIZE, draw_size(address)};
    try_copy_in_string(address, ONE_OF(sizes));
}

static void take_step(void) {
    int choice = chance_below(100);
    if (choice == 0) {
        int number = chance_below(SPACES);
        scenario_tell("a process that has space %d runs", number);
        tree_use(number);
    } else if (choice < 45) {
        change_page();
    } else if (choice < 90 && with_strings) {
        call_strings();
    } else {
        call_copy();
    }
}

static void run_scenarios(void) {
    scenarios_run((struct scenarios){
        .count = SCENARIOS, .steps = STEPS, .begin = choose_window, .step = take_step});
}

TEST(copy_drawn) {
    run_scenarios();
}

TEST(strings_drawn) {
    with_strings = true;
    run_scenarios();
}
