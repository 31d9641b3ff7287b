// Long stories that are drawn from the seed. Each step of the task has its own, made of all that
// the steps up to it allow.
#include "labs/cow/calls.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define PROCESSES 5 // their pids start at 1
#define STORIES   24
#define STEPS     150

enum task_step {
    STEP_ZERO,
    STEP_EXIT,
    STEP_FORK,
    STEP_COPY,
    STEP_FILES,
    STEP_SWAP,
    STEP_RESERVE,
    STEP_FAILURES,
    STEP_RACES,
    STEP_ALL, // failures and races together
};

static enum task_step task_step;
static int page_in_call; // the other processes like to go for this one

static void begin(int number) {
    enum kind last_kind = CODE;
    if (task_step >= STEP_RESERVE) {
        last_kind = SHIFTED_TEXT;
    } else if (task_step >= STEP_FILES) {
        last_kind = SEGMENT;
    }

    // Each kind has its turn to come first. With few pages, the processes meet on them often.
    add_region((enum kind)(number % (last_kind + 1)), chance_between(2, 3));
    for (int more = chance_between(1, 3); more > 0; more--) {
        add_region((enum kind)chance_between(HEAP, last_kind), chance_between(1, 3));
    }
}

// Draws a process that can take a step or, if `wants_free`, a free pid. Returns 0 if there is none.
static int draw_pid(bool wants_free) {
    int start = chance_below(PROCESSES);
    for (int i = 0; i < PROCESSES; i++) {
        int pid = 1 + (start + i) % PROCESSES;
        bool is_free = states[pid] == UNUSED || states[pid] == EXITED;
        if (wants_free ? is_free : states[pid] == IDLE) {
            return pid;
        }
    }
    return 0;
}

static bool is_last_process(int pid) {
    for (int other = 1; other <= PROCESSES; other++) {
        if (other != pid && (states[other] == IDLE || states[other] == IN_CALL)) {
            return false;
        }
    }
    return true;
}

static void draw_use(int pid, int page) {
    static const enum access accesses[] = {ACCESS_LOAD,  ACCESS_LOAD,  ACCESS_STORE,
                                           ACCESS_STORE, ACCESS_STORE, ACCESS_FETCH};
    enum access access = ONE_OF(accesses);
    pte_t pte = entry_of(pid, page);
    if (task_step < STEP_COPY && pte != 0 && !(pte & PTE_WRITE)) {
        access = ACCESS_LOAD;
    }
    if (access == ACCESS_STORE && task_step < STEP_FAILURES && chance_below(4) == 0) {
        kernel_store(pid, page);
    } else {
        touch(pid, page, access);
    }
}

static void draw_fork(int pid) {
    int child = draw_pid(true);
    if (task_step >= STEP_FORK && child != 0) {
        fork_process(pid, child);
    }
}

static void draw_exit(int pid) {
    if (task_step >= STEP_FORK && !is_last_process(pid)) {
        exit_process(pid);
    }
}

static void draw_change_of_region(int pid, int page) {
    static const pte_t rights[] = {0, PTE_READ, PTE_READ | PTE_WRITE, PTE_READ | PTE_WRITE,
                                   PTE_RIGHTS};
    if (task_step < STEP_EXIT || !views[pid][page].is_mapped) {
        return;
    }

    // To make such text writable would reserve it as a whole, beside its pages' own reservations.
    if (chance_below(6) == 0 || pages[page].kind == SHIFTED_TEXT) {
        unmap(pid, page);
    } else {
        protect(pid, page, ONE_OF(rights));
    }
}

// A file or the page stealer takes a page, from any process at all.
static void draw_loss(int page) {
    if (pages[page].is_whole && chance_below(2) == 0) {
        take_away(page, chance_below(2) == 0);
    } else if (task_step >= STEP_SWAP) {
        begin_steal(chance_between(1, PROCESSES), page);
        if (pages[page].segment != NULL) {
            begin_steal_from_segment(page);
        }
        if (chance_below(2) == 0) {
            finish_steals();
        }
    }
}

static void draw_others(int turn) {
    for (int steps = chance_below(4); turn > 0 && steps > 0; steps--) {
        int pid = draw_pid(false);
        int page = chance_below(2) == 0 ? page_in_call : chance_below(page_count);
        bool would_wait = pages[page].segment != NULL && sleep_locks_held > 0;
        int choice = chance_below(8);
        if (choice < 4 || pid == 0 || would_wait) {
            draw_loss(page);
        } else if (choice < 6) {
            draw_use(pid, page);
        } else if (choice < 7) {
            draw_fork(pid);
        } else {
            draw_exit(pid);
        }
    }
}

// Prepares what may go wrong in the next call, which makes about so many requests.
static void draw_hazards(int requests) {
    if ((task_step == STEP_FAILURES || task_step == STEP_ALL) && chance_below(3) == 0) {
        fail_request(chance_between(1, requests));
    }
    if (task_step >= STEP_RACES) {
        meanwhile(draw_others);
    }
}

static void step(void) {
    int pid = draw_pid(false);
    int page = chance_below(page_count);
    int choice = chance_below(20);
    page_in_call = page;
    if (choice < 9) {
        draw_hazards(3);
        draw_use(pid, page);
    } else if (choice < 12) {
        draw_hazards(16);
        draw_fork(pid);
    } else if (choice < 14) {
        draw_exit(pid);
    } else if (choice < 15) {
        draw_change_of_region(pid, page);
    } else {
        draw_loss(page);
    }

    // A fork may not have been possible.
    fail_request(0);
    meanwhile(NULL);
}

// When every process has gone, any page or slot that is still in use has been leaked.
static void end(void) {
    for (int pid = 1; task_step >= STEP_EXIT && pid <= PROCESSES; pid++) {
        if (states[pid] == IDLE) {
            exit_process(pid);
        }
    }
    finish_steals();
}

static void run_stories(enum task_step last_step, int count) {
    task_step = last_step;
    scenarios_run((struct scenarios){count, STEPS, begin, step, end});
}

TEST(zero_drawn) {
    run_stories(STEP_ZERO, 3);
}

TEST(exit_drawn) {
    run_stories(STEP_EXIT, 6);
}

TEST(fork_drawn) {
    run_stories(STEP_FORK, STORIES / 2);
}

TEST(copy_drawn) {
    run_stories(STEP_COPY, STORIES / 2);
}

TEST(files_drawn) {
    run_stories(STEP_FILES, STORIES);
}

TEST(swap_drawn) {
    run_stories(STEP_SWAP, STORIES);
}

TEST(reserve_drawn) {
    run_stories(STEP_RESERVE, STORIES);
}

TEST(failures_drawn) {
    run_stories(STEP_FAILURES, STORIES);
}

TEST(races_drawn) {
    run_stories(STEP_RACES, 2 * STORIES);
}

TEST(pressure_drawn) {
    run_stories(STEP_ALL, 2 * STORIES);
}
