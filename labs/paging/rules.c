// The rules of mm/stealer.c, each shown by a few calls about processes whose pages a test sets.
#include <string.h>

#include "abi/limits.h"
#include "labs/runner/bare/bare.h"
#include "labs/runner/task_says.h"
#include "lib/math.h"
#include "mm/stealer.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define PROCESSES 4
#define PAGES     64 // of one, at most
#define FRAMES    (PROCESSES * PAGES)
#define ROUNDS    8 // of a test, each with new processes

#define IDLE_RULE                                                                                  \
    TASK_SAYS("A process is *idle* if, by now, the last use of every one of its pages in the "     \
              "call is IDLE_TICKS or more ago")

// An age of 2 to the power of one of these is just too large for a char, a short or an int.
static const int widths[] = {8, 16, 31, 32};

static struct resident_page pages[PROCESSES][PAGES];
static struct process_pages processes[PROCESSES];
static uint64_t now;
static int turn; // by which the processes move round, from call to call

// Gives the processes so many pages each, just used, in frames that are drawn by chance.
static void begin(int a, int b, int c, int d) {
    static int pid;
    if (pid == 0) {
        stealer_init(FRAMES);
    }
    const int counts[] = {a, b, c, d};
    int shift = chance_below(FRAMES);
    for (int p = 0; p < PROCESSES; p++) {
        processes[p] = (struct process_pages){++pid, chance_below(5000), pages[p], counts[p]};
        for (int i = 0; i < PAGES; i++) {
            pages[p][i] =
                (struct resident_page){((p * PAGES + i) * 37 + shift) % FRAMES, .used = true};
        }
    }
    now += chance_between(5000, 100000);
    turn = chance_below(PROCESSES);
}

static void use(int p, int first, int end) {
    for (int i = first; i < end; i++) {
        pages[p][i].used = true;
    }
}

static void run(int p, uint64_t ticks) {
    processes[p].ran += ticks;
    now += ticks;
}

// No page really leaves, as if the shortage ended before the clock hand came by.
static void choose(int wanted) {
    static struct resident_page copies[PROCESSES][PAGES];
    struct process_pages shown[PROCESSES];
    turn++;
    for (int p = 0; p < PROCESSES; p++) {
        int place = (p + turn) % PROCESSES;
        for (int i = 0; i < PAGES; i++) {
            pages[p][i].take = false;
        }
        shown[place] = processes[p];
        shown[place].pages = memcpy(copies[place], pages[p], sizeof pages[p]);
    }
    bare_allow(10000000);
    stealer_choose(shown, PROCESSES, now, wanted);
    int taken = 0;
    int unpinned = 0;
    for (int p = 0; p < PROCESSES; p++) {
        for (size_t i = 0; i < processes[p].count; i++) {
            struct resident_page *page = &pages[p][i];
            page->take = copies[(p + turn) % PROCESSES][i].take;
            page->used = false;
            if (page->take && page->pinned) {
                fail_msg("frame %u is pinned, and should not be taken", page->frame);
            }
            taken += page->take;
            unpinned += !page->pinned;
        }
    }
    if (taken != (wanted < unpinned ? wanted : unpinned)) {
        fail_msg("%d pages are wanted and %d are not pinned, but `take` is set on %d", wanted,
                 unpinned, taken);
    }
}

// Counts those that have been taken, of the process's pages from `first` up to `end`.
static int count_taken(int p, int first, int end) {
    int taken = 0;
    for (int i = first; i < end; i++) {
        taken += pages[p][i].take;
    }
    return taken;
}

// Of the process's pages from `first` up to `end`, so many should have been taken.
static void expect(int p, int first, int end, int count, const char *which) {
    int taken = count_taken(p, first, end);
    if (taken != count) {
        fail_msg("%d of the %d pages %s should be taken, but %d are", count, end - first, which,
                 taken);
    }
}

TEST(enough_is_taken_and_nothing_pinned) {
    chance_start(1);
    for (int round = 0; round < ROUNDS; round++) {
        begin(chance_below(PAGES), 0, PAGES, chance_below(PAGES));
        for (int call = 0; call < 20; call++) {
            for (int p = 0; p < PROCESSES; p++) {
                int busy = chance_below(3);
                for (int i = 0; i < PAGES; i++) {
                    pages[p][i].used |= chance_below(4) < busy;
                    pages[p][i].pinned = chance_below(8) == 0;
                }
                run(p, busy * chance_below(WINDOW_TICKS));
            }
            now += chance_below(IDLE_TICKS);
            choose(call % 5 == 0 ? 0 : chance_below(FRAMES));
        }
    }
}

TEST(enough_is_found_among_as_many_processes_as_there_can_be) {
    struct resident_page each[PROC_MAX];
    struct process_pages all[PROC_MAX];
    for (int p = 0; p < PROC_MAX; p++) {
        each[p] = (struct resident_page){p, .used = true};
        all[p] = (struct process_pages){1 + 7919 * p, 0, &each[p], 1};
    }
    stealer_init(PROC_MAX);
    stealer_choose(all, PROC_MAX, 0, PROC_MAX);
    for (int p = 0; p < PROC_MAX; p++) {
        if (!each[p].take) {
            fail_msg("all pages of %d processes are wanted, but that of processes[%d] is not taken",
                     PROC_MAX, p);
        }
    }
}

TEST(window_ends_after_its_ticks) {
    chance_start(2);
    for (int round = 0; round < ROUNDS; round++) {
        int old = chance_between(3, 10);
        begin(30, PAGES, 0, 20);
        choose(0);
        run(0, 1);
        use(0, 0, 30 - old);
        choose(0);
        run(0, WINDOW_TICKS - 1);
        choose(old);
        expect(0, 30 - old, 30, old, "that have gone unused for just WINDOW_TICKS");
        choose(old - 1);
        expect(0, 30 - old, 30, old - 1, "that are outside the working set");
    }
}

TEST(window_is_in_the_processs_own_time) {
    chance_start(3);
    for (int round = 0; round < ROUNDS; round++) {
        begin(PAGES, 20, 20, 0);
        choose(0);
        now += IDLE_TICKS / 2;
        use(1, 0, 20);
        use(2, 0, 20);
        choose(0);
        run(0, WINDOW_TICKS - 1);
        run(1, WINDOW_TICKS + chance_below(20));
        run(2, WINDOW_TICKS);
        use(1, 5, 20);
        use(2, 0, 15);
        choose(10);
        expect(0, 0, PAGES, 0, "of a process that has run less than WINDOW_TICKS since their use");
        expect(1, 0, 5, 5, "that one process has left behind");
        expect(2, 15, 20, 5, "that another process has left behind");
    }
}

TEST(window_does_not_come_round_again) {
    chance_start(12);
    for (size_t round = 0; round < ARRAY_LENGTH(widths); round++) {
        begin(20, PAGES, 0, 0);
        choose(0);
        run(0, 1ULL << widths[round]);
        use(0, 0, 10);
        use(1, 0, PAGES);
        choose(10);
        expect(0, 10, 20, 10,
               "that are very old (is a time or an age kept in fewer bits than a uint64_t has?)");
    }
}

// As when a parent exits, and the pages that it shared with its child are the child's alone.
TEST(window_starts_anew_for_a_new_owner) {
    chance_start(4);
    for (int round = 0; round < ROUNDS; round++) {
        begin(20, 20, 20, 20);
        processes[0].pid = round == 0 ? BARE_RUBBISH : processes[0].pid;
        for (int i = 0; i < 20; i++) {
            pages[0][i].used = pages[3][i].used = false;
        }
        choose(0);
        processes[1].pid += 1000;
        processes[1].ran = chance_below(2) ? 0 : processes[1].ran + 500;
        run(2, WINDOW_TICKS);
        use(2, 0, 15);
        for (int call = 0; call < PROCESSES; call++) {
            choose(5);
            expect(2, 15, 20, 5,
                   "that are old (others are not `used`, but are new to their owners: "
                   "does stealer_init mark each frame as nobody's?)");
        }
    }
}

TEST(idle_processes_lose_their_working_sets) {
    chance_start(5);
    for (int round = 0; round < ROUNDS; round++) {
        begin(10, PAGES, 30, 10);
        choose(0);
        now++;
        use(2, 7 + round, 8 + round);
        choose(0);
        now += IDLE_TICKS - 1;
        use(1, 0, 1);
        choose(20);
        expect(2, 0, 30, 0, "of a process that used one of them within IDLE_TICKS");
        expect(0, 0, 10, 10, "of a process that has used none for just IDLE_TICKS");
        expect(3, 0, 10, 10, "of a second process that is idle");
    }
}

TEST(idle_is_not_a_process_that_uses_a_pinned_page) {
    chance_start(10);
    for (int round = 0; round < ROUNDS; round++) {
        begin(10, PAGES, 10, 0);
        choose(0);
        now += IDLE_TICKS;
        int busy = round % 2 * 2;
        pages[busy][round].pinned = true;
        use(busy, round, round + 1);
        use(1, 0, PAGES);
        choose(10);
        expect(busy, 0, 10, 0, "of a process that has just used a pinned one, and so is not idle");
    }
}

// A page is missing from a call while it is shared, and it may come back with its last use.
TEST(idle_goes_by_the_pages_in_the_call) {
    chance_start(13);
    for (int round = 0; round < ROUNDS; round++) {
        begin(11, PAGES, 10, 10);
        choose(0);
        now++;
        use(2, 0, 10);
        choose(0);
        now += IDLE_TICKS - 2;
        use(0, 10, 11);
        use(3, 0, 10);
        choose(0);

        // The one page that the process has just used goes missing.
        now++;
        processes[0].count = 10;
        use(1, 0, PAGES);
        choose(10);
        if (count_taken(0, 0, 10) != 10) {
            fail_msg("the task says \"%s\", but a process is spared though its 10 pages in the "
                     "call are that old. It used another a tick ago, which is not in the call",
                     IDLE_RULE);
        }

        // That page comes back, and is not `used`. By now the third process is idle.
        now++;
        processes[0].count = 11;
        choose(10);
        if (count_taken(0, 0, 11) != 0) {
            fail_msg("the task says \"%s\", but a process is taken for idle though it used a page "
                     "2 ticks ago. That page was missing from the last call, and is now back",
                     IDLE_RULE);
        }
    }
}

TEST(idle_processes_stay_idle_however_long_they_sleep) {
    chance_start(14);
    for (size_t round = 0; round < ARRAY_LENGTH(widths); round++) {
        uint64_t age = max((uint64_t)1 << widths[round], (uint64_t)IDLE_TICKS);
        begin(10, PAGES, 10, 10);
        choose(0);
        now += age;
        use(1, 0, PAGES);
        use(2, 0, 10);
        use(3, 0, 10);
        choose(10);
        if (count_taken(0, 0, 10) != 10) {
            fail_msg("the task says \"%s\", but a process that has used none for %ju ticks is "
                     "spared (is a time or an age kept in fewer bits than a uint64_t has?)",
                     IDLE_RULE, (uintmax_t)age);
        }
    }
}

TEST(idle_processes_come_after_pages_outside_working_sets) {
    chance_start(6);
    for (int round = 0; round < ROUNDS; round++) {
        begin(20, 30, PAGES, 0);
        choose(0);
        now += IDLE_TICKS + chance_below(1000);
        run(1, WINDOW_TICKS);
        use(1, 8, 30);
        use(2, 0, PAGES);
        choose(12);
        expect(1, 0, 8, 8, "that are outside a working set, while another process is idle");
        expect(0, 0, 20, 4, "of the idle process, when too few others are outside a working set");
    }
}

TEST(overload_falls_on_the_largest_working_set) {
    chance_start(7);
    for (int round = 0; round < ROUNDS; round++) {
        begin(PAGES, 40, 30, 10);
        choose(0);
        run(0, WINDOW_TICKS);
        use(0, 0, 20);
        choose(PAGES - 20 + 25);
        expect(0, 0, 20, 0, "in a small working set, of the process with most in memory");
        expect(1, 0, 40, 25, "of the largest working set");
        choose(PAGES - 20 + 45);
        expect(1, 0, 40, 40, "of the largest working set, when more than that are wanted");
        expect(2, 0, 30, 5, "of the second largest working set, after the whole of the largest");
    }
}

TEST(overload_counts_pinned_pages_in_a_working_set) {
    chance_start(9);
    for (int round = 0; round < ROUNDS; round++) {
        begin(30, 40, 0, 10);
        for (int i = 0; i < 25; i++) {
            pages[1][i].pinned = true;
        }
        choose(20);
        expect(1, 25, 40, 15, "that are not pinned, in a working set that is largest with those");
        expect(0, 0, 30, 5, "of the second largest working set");
    }
}

TEST(overload_counts_no_pinned_page_outside_a_working_set) {
    chance_start(11);
    for (int round = 0; round < ROUNDS; round++) {
        begin(30, 40, 0, 10);
        choose(0);
        run(1, WINDOW_TICKS);
        for (int i = 0; i < 20; i++) {
            pages[1][i].pinned = true;
        }
        use(1, 20, 40);
        choose(10);
        expect(0, 0, 30, 10, "of the largest set, beside one of 20 and 20 old pinned pages");
    }
}

TEST(overload_takes_the_least_recently_used) {
    chance_start(8);
    for (int round = 0; round < ROUNDS; round++) {
        begin(10, 40, 0, 10);
        int first = chance_below(4);
        for (int call = 0; call < 4; call++) {
            choose(0);
            now++;
            use(1, (first + call) % 4 * 10, (first + call) % 4 * 10 + 10);
        }
        choose(13);
        int second = (first + 1) % 4;
        expect(1, first * 10, first * 10 + 10, 10, "that were used longest ago, by `now`");
        expect(1, second * 10, second * 10 + 10, 3, "that were used next longest ago");
    }
}

// The first 10 pages are just too old for a narrow type, and the next 10 are not.
TEST(overload_takes_the_oldest_however_old_it_is) {
    chance_start(15);
    for (size_t round = 0; round < ARRAY_LENGTH(widths); round++) {
        uint64_t age = ((uint64_t)1 << widths[round]) + 1;
        begin(30, 0, 0, 0);
        choose(0);
        now += 3;
        use(0, 10, 20);
        choose(0);
        now += age - 3;
        use(0, 20, 30);
        choose(10);
        if (count_taken(0, 0, 10) != 10) {
            fail_msg("the task says \"%s\", but a page that was last used %ju ticks ago stays, "
                     "and a newer one is taken (is a time or an age kept in fewer bits than a "
                     "uint64_t has?)",
                     TASK_SAYS("Take its pages in the order of their last use by now"),
                     (uintmax_t)age);
        }
    }
}
