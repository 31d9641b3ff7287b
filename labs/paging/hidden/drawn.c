// All the rules at once, on histories that are drawn by chance. It accepts any choice that the task
// allows. No handout has it, since it is most of an answer.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "abi/limits.h"
#include "labs/runner/bare/bare.h"
#include "labs/runner/scenario.h"
#include "mm/stealer.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define PAGES_MAX  70000  // more than 16 bits can count
#define FRAMES_MAX 600000 // a table for so many would not fit in the machine of the test `kernel`
#define STEPS_MAX  2000000000L
#define PAGES_TOLD 12 // a call with more pages is told without them
#define NOT_IN_RAM (-1)

// In the order in which they are to be taken.
enum rank { OUTSIDE, IDLE, WORKING };

static struct process {
    int pid;
    uint64_t ran;
    int working;       // the size of its working set
    uint64_t last_use; // of any of its pages, by `now`
} processes[PROC_MAX];

static struct page {
    uint32_t frame;
    int owner; // an index in `processes`, or NOT_IN_RAM
    int shown_pid;
    uint64_t ran; // the two clocks at its last use
    uint64_t when;
    bool pinned;
    bool taken;
} pages[PAGES_MAX];

static int page_in[FRAMES_MAX]; // by frame, an index in `pages`
static int process_count;
static int page_count;
static int wanted_max;
static bool has_exits;     // and so calls that have fewer processes than the last
static bool has_absences;  // of pages that were used lately
static uint64_t long_wait; // if it is not 0, `now` leaps by so much, once
static uint64_t now;

static enum rank rank_of(const struct page *page) {
    const struct process *process = &processes[page->owner];
    if (process->ran - page->ran >= WINDOW_TICKS) {
        return OUTSIDE;
    }
    return now - process->last_use >= IDLE_TICKS ? IDLE : WORKING;
}

// Making a history.

// Many pids are alike in their low bits. None is used twice.
static struct process new_process(void) {
    static int made[3];
    int kind = chance_below(3);
    made[kind]++;
    const int pids[] = {made[0], 1 + (made[1] << 16), INT32_MAX + 1L - made[2]};
    const uint64_t lives[] = {0, 0, now / 2, now};
    return (struct process){.pid = pids[kind], .ran = ONE_OF(lives)};
}

// The first processes have the most pages.
static int draw_owner(void) {
    return chance_below(1 + chance_below(process_count));
}

// The first page has frame 0, and the second the last frame. If there are many frames, the others
// are alike in their low bits.
static void begin(int processes_wanted, int pages_wanted, int frames, uint64_t start) {
    process_count = processes_wanted;
    page_count = pages_wanted;
    wanted_max = page_count + 2;
    now = start;
    for (int i = 0; i < process_count; i++) {
        processes[i] = new_process();
    }
    int stride = 1;
    while (2 * stride * (page_count - 1) < frames) {
        stride *= 2;
    }
    for (int i = 0; i < page_count; i++) {
        int frame = i == 0 ? 0 : (page_count - i) * stride;
        pages[i] = (struct page){.frame = i == 1 ? frames - 1 : frame, .owner = draw_owner()};
        page_in[pages[i].frame] = i;
    }
    scenario_tell("stealer_init(%d)", frames);
    stealer_init(frames);
}

// Each of its frames is freed, or goes to some process.
static void end_process(int owner) {
    processes[owner] = new_process();
    for (struct page *page = pages; page < pages + page_count; page++) {
        if (page->owner == owner) {
            page->owner = chance_below(4) == 0 ? NOT_IN_RAM : draw_owner();
        }
    }
}

// Returns the index of the process that has a pid, or NOT_IN_RAM if it has ended.
static int owner_with_pid(int pid) {
    for (int i = 0; i < process_count; i++) {
        if (processes[i].pid == pid) {
            return i;
        }
    }
    return NOT_IN_RAM;
}

// Some of the pages that were used lately go missing, and some that were missing come back.
static void change_absences(void) {
    for (struct page *page = pages; page < pages + page_count; page++) {
        if (chance_below(3) > 0) {
            continue;
        }
        if (page->owner == NOT_IN_RAM) {
            page->owner = owner_with_pid(page->shown_pid);
        } else if (page->shown_pid != 0 && now - page->when < IDLE_TICKS) {
            page->owner = NOT_IN_RAM;
        }
    }
}

// Now and then a process gives way to a new one, and a few frames are freed or change hands.
static void change_owners(void) {
    if (chance_below(8) == 0) {
        processes[chance_below(process_count)] = new_process();
    }
    if (has_exits && chance_below(6) == 0) {
        end_process(chance_below(process_count));
    }
    if (has_absences) {
        change_absences();
    }
    for (int left = chance_below(2) * chance_below(4); left > 0; left--) {
        pages[chance_below(page_count)].owner = chance_below(3) == 0 ? NOT_IN_RAM : draw_owner();
    }
}

// Often the time stops at the edge of the window or of idleness, or just before it.
static void pass_time(void) {
    static const int runs[] = {0, 0, 0, 0, 1, 1, 2, 4, WINDOW_TICKS - 1, WINDOW_TICKS};
    static const int long_times[] = {IDLE_TICKS, 256, 65536};
    for (int i = 0; i < process_count; i++) {
        int ticks = chance_below(20 * process_count) == 0 ? ONE_OF(long_times) : ONE_OF(runs);
        processes[i].ran += ticks;
        now += ticks;
    }
    uint64_t edge = processes[chance_below(process_count)].last_use + IDLE_TICKS - chance_below(2);
    int kind = chance_below(12);
    if (kind < 3 && edge > now) {
        now = edge;
    } else if (kind == 3) {
        now += ONE_OF(long_times);
    } else if (kind < 8) {
        now += chance_below(IDLE_TICKS / 3);
    }
    if (now < long_wait && chance_below(3) == 0) {
        now += long_wait;
    }
}

// Lists a process's pages for a call, and records their uses.
static struct process_pages show(int owner, struct resident_page *list) {
    static const int busy_tenths[] = {0, 0, 0, 1, 5, 9, 10};
    struct process *process = &processes[owner];
    int busy = ONE_OF(busy_tenths);
    int pinned_tenths = chance_below(12) == 0 ? 10 : chance_below(3);
    process->working = 0;
    process->last_use = 0;
    size_t count = 0;
    for (struct page *page = pages; page < pages + page_count; page++) {
        if (page->owner != owner) {
            continue;
        }
        bool is_near_end = pages + page_count - page <= page_count / 100;
        bool used = chance_below(10) < busy && !is_near_end;
        if (used || page->shown_pid != process->pid) {
            page->shown_pid = process->pid;
            page->ran = process->ran;
            page->when = now;
        }
        page->pinned = chance_below(10) < pinned_tenths;
        list[count++] = (struct resident_page){page->frame, used, page->pinned, false};
        process->working += rank_of(page) != OUTSIDE;
        process->last_use = page->when > process->last_use ? page->when : process->last_use;
    }
    return (struct process_pages){process->pid, process->ran, list, count};
}

#define APPEND(to, ...) snprintf((to) + strlen(to), sizeof(to) - strlen(to), __VA_ARGS__)

static void tell_call(const struct process_pages *shown, int count, int wanted) {
    char text[400] = "";
    for (int p = 0; p < count && page_count <= PAGES_TOLD; p++) {
        APPEND(text, "; pid %d, ran %ju, frames", shown[p].pid, (uintmax_t)shown[p].ran);
        for (const struct resident_page *page = shown[p].pages;
             page < shown[p].pages + shown[p].count; page++) {
            APPEND(text, " %u%s%s", page->frame, page->used ? "(used)" : "",
                   page->pinned ? "(pinned)" : "");
        }
        APPEND(text, "%s", shown[p].count == 0 ? " none" : "");
    }
    if (page_count > PAGES_TOLD) {
        APPEND(text, "; about %d pages of %d processes", page_count, count);
    }
    scenario_tell("now %ju, %d wanted%s", (uintmax_t)now, wanted, text);
}

// Judging a choice.

// Fails if `left` should have been taken before `taken`. Either may be NULL.
static void compare(const struct page *taken, const struct page *left) {
    if (taken == NULL || left == NULL) {
        return;
    }
    const struct process *loser = &processes[taken->owner];
    const struct process *keeper = &processes[left->owner];
    if (rank_of(left) == OUTSIDE && rank_of(taken) != OUTSIDE) {
        scenario_fail(TASK_SAYS("Take pages that are outside their working sets before any others"),
                      "frame %u is taken and %u is not. Their processes have run for %ju and %ju "
                      "ticks since their last uses",
                      taken->frame, left->frame, (uintmax_t)(loser->ran - taken->ran),
                      (uintmax_t)(keeper->ran - left->ran));
    }
    if (rank_of(taken) != WORKING) {
        return;
    }
    if (rank_of(left) == IDLE) {
        scenario_fail(TASK_SAYS("If more are wanted, take the pages of idle processes"),
                      "pid %d loses frame %u while pid %d keeps %u. They last used a page %ju and "
                      "%ju ticks ago",
                      loser->pid, taken->frame, keeper->pid, left->frame,
                      (uintmax_t)(now - loser->last_use), (uintmax_t)(now - keeper->last_use));
    }
    if (keeper->working > loser->working) {
        scenario_fail(TASK_SAYS("Take from the one with the largest working set"),
                      "pid %d, with a set of %d, loses frame %u while pid %d, with %d, keeps %u",
                      loser->pid, loser->working, taken->frame, keeper->pid, keeper->working,
                      left->frame);
    }
    if (keeper == loser && left->when < taken->when) {
        scenario_fail(TASK_SAYS("Take its pages in the order of their last use by now"),
                      "frame %u, last used at %ju, is taken before %u, last used at %ju",
                      taken->frame, (uintmax_t)taken->when, left->frame, (uintmax_t)left->when);
    }
}

// Of two pages of one process, whether `a` is due to be taken before `b`.
static bool goes_before(const struct page *a, const struct page *b) {
    return rank_of(a) != rank_of(b) ? rank_of(a) < rank_of(b) : a->when < b->when;
}

// It is enough to compare, for each process, the last page that it lost and the first that it kept.
static void judge(int wanted) {
    const struct page *last_taken[PROC_MAX] = {0};
    const struct page *first_left[PROC_MAX] = {0};
    int taken = 0;
    int unpinned = 0;
    for (const struct page *page = pages; page < pages + page_count; page++) {
        int owner = page->owner;
        if (owner != NOT_IN_RAM && page->pinned && page->taken) {
            scenario_fail(TASK_SAYS("Never take a pinned page"), "frame %u is taken", page->frame);
        }
        if (owner == NOT_IN_RAM || page->pinned) {
            continue;
        }
        unpinned++;
        taken += page->taken;
        if (page->taken && (last_taken[owner] == NULL || goes_before(last_taken[owner], page))) {
            last_taken[owner] = page;
        }
        if (!page->taken && (first_left[owner] == NULL || goes_before(page, first_left[owner]))) {
            first_left[owner] = page;
        }
    }
    if (taken != (wanted < unpinned ? wanted : unpinned)) {
        scenario_fail(TASK_SAYS("Set take on exactly wanted pages, or on all that you may"),
                      "%d are taken, when %d are wanted and %d are not pinned", taken, wanted,
                      unpinned);
    }
    for (int loser = 0; loser < process_count; loser++) {
        for (int keeper = 0; keeper < process_count; keeper++) {
            compare(last_taken[loser], first_left[keeper]);
        }
    }
}

static void step(void) {
    static struct resident_page lists[PAGES_MAX];
    struct process_pages shown[PROC_MAX] = {0};
    change_owners();
    if (chance_below(6) > 0) { // or else the call comes in the same tick as the last
        pass_time();
    }
    struct resident_page *end = lists;
    int turn = chance_below(process_count);
    int count = 0;
    for (int i = 0; i < process_count; i++) {
        struct process_pages next = show((i + turn) % process_count, end);
        if (next.count > 0 || !has_exits) {
            shown[count++] = next;
            end += next.count;
        }
    }
    int wanted = chance_below(6) == 0 ? 0 : chance_between(1, wanted_max);
    tell_call(shown, count, wanted);
    bare_allow(page_count > 1000 || pages[1].frame > 1000 ? STEPS_MAX : STEPS_MAX / 20);
    stealer_choose(shown, count, now, wanted);
    for (const struct resident_page *page = lists; page < end; page++) {
        pages[page_in[page->frame]].taken = page->take;
    }
    judge(wanted);
}

// The kinds of scenario. The small ones go first, so that a failure has a short story.

static void begin_small(int number) {
    int count = 3 + number / 8;
    begin(1 + number % 3, count, count, 0);
}

TEST(drawn_few_pages) {
    scenarios_run((struct scenarios){.count = 72, .steps = 40, begin_small, step});
}

static void begin_with_exits(int number) {
    has_exits = true;
    begin(3 + number % 4, PAGES_TOLD, PAGES_TOLD, 0);
}

TEST(drawn_processes_that_come_and_go) {
    scenarios_run((struct scenarios){.count = 24, .steps = 60, begin_with_exits, step});
}

static void begin_with_absences(int number) {
    has_absences = true;
    has_exits = number % 4 == 3;
    begin(2 + number % 2, PAGES_TOLD, PAGES_TOLD, 0);
}

TEST(drawn_pages_that_come_and_go) {
    scenarios_run((struct scenarios){.count = 32, .steps = 100, begin_with_absences, step});
}

// Ages pass the limit of 31 bits, or with one process alone that of 32.
static void begin_with_long_wait(int number) {
    bool is_alone = number % 4 == 3;
    long_wait = 1ULL << (is_alone ? 32 : 31);
    begin(is_alone ? 1 : 3, PAGES_TOLD, PAGES_TOLD, 0);
}

TEST(drawn_long_waits) {
    scenarios_run((struct scenarios){.count = 32, .steps = 12, begin_with_long_wait, step});
}

// The clocks pass the limits of 16 and of 31 bits, or are beyond 32. One process alone passes 32.
static void begin_late(int number) {
    static const uint64_t starts[] = {1ULL << 16, 1ULL << 31, (1ULL << 33) + 1000, 1ULL << 32};
    int kind = number % 4;
    begin(kind == 3 ? 1 : 3, PAGES_TOLD, PAGES_TOLD, starts[kind] - chance_below(300));
}

TEST(drawn_late_in_the_day) {
    scenarios_run((struct scenarios){.count = 64, .steps = 30, begin_late, step});
}

static void begin_crowded(int number) {
    int count = chance_between(300, 900);
    begin(number % 3 == 2 ? PROC_MAX : chance_between(2, 20), count, count, 0);
    for (int i = 0; i < process_count; i++) { // so that even the last has a page
        pages[i].owner = i;
    }
}

TEST(drawn_many_processes) {
    scenarios_run((struct scenarios){.count = 6, .steps = 30, begin_crowded, step});
}

static void begin_with_many_frames(int number) {
    begin(3, number == 0 ? 5 : 17, FRAMES_MAX - chance_below(1000), 0);
}

TEST(drawn_many_frames) {
    scenarios_run((struct scenarios){.count = 2, .steps = 20, begin_with_many_frames, step});
}

static void begin_with_many_wanted(int number) {
    begin(2, 2500, 2500, 0);
}

TEST(drawn_many_wanted) {
    scenarios_run((struct scenarios){.count = 1, .steps = 8, begin_with_many_wanted, step});
}

// The first process has all but a twentieth of the pages.
static void begin_with_many_pages(int number) {
    begin(2, PAGES_MAX, PAGES_MAX, 0);
    wanted_max = 8;
    for (int i = 0; i < page_count; i++) {
        pages[i].owner = i < page_count / 20;
    }
}

TEST(drawn_many_pages) {
    scenarios_run((struct scenarios){.count = 6, .steps = 5, begin_with_many_pages, step});
}
