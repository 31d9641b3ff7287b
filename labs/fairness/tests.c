// Starvation, under a scheduler that runs every ready process in every round, but in the order
// that is worst for one of them.
#include "bio/trace.h"
#include "labs/runner/any_design.h"
#include "labs/runner/task_says.h"
#include "tests/host/drive.h"

#define CROWD_MAX          SIM_PROCESSES
#define ROUNDS             400
#define ROUNDS_PER_PROCESS 4 // how long a getblk may take, for each process that there is
#define CROWDS             200
#define SCENARIOS          100

#define RETURNS  TASK_SAYS("Among N processes, a call must return within 4N rounds")
#define IN_ORDER TASK_SAYS("Waiters for one block are served in the order in which they asked")

// A process that takes a buffer, keeps it for a round, gives it up, and at once asks again.
struct member {
    int dev;
    uint32_t first; // it asks for blocks from this one
    uint32_t range; // and of this many, at random
    enum call_kind release;
    bool asks_once;
    uint32_t wanted;
    int asked_in; // the round
    bool begun;
    bool has_left;
};

static uint32_t below(uint32_t limit) {
    return (uint32_t)chance_below((int)limit);
}

static void give_up(int pid, struct member *member) {
    struct buf *bp = call_of(pid)->bp;
    if (bp == NULL || bp != hash_find(member->dev, member->wanted)) {
        fail_msg("getblk should give process %d the buffer of device %d, block %u", pid,
                 member->dev, member->wanted);
    }
    run(pid, (struct call){.kind = member->release, .bp = bp});
    expect_process(pid, "done");
    member->has_left = member->asks_once;
}

static void take_turn(int pid, struct member *member, int round) {
    if (sim_task(pid)->state == TASK_READY) {
        resume(pid);
    } else if (sim_task(pid)->state == TASK_IDLE && !member->has_left) {
        if (member->begun) {
            give_up(pid, member);
        }
        if (!member->has_left) {
            member->begun = true;
            member->wanted = member->first + below(member->range);
            member->asked_in = round;
            run(pid,
                (struct call){.kind = CALL_GETBLK, .dev = member->dev, .block = member->wanted});
        }
    }
}

static void finish_writes(void) {
    while (disk_oldest() != NULL) {
        interrupt(disk_oldest(), false);
    }
}

// Processes take their turns in order of pid, so the last is the one to suffer.
static void run_crowd(int nbuf, struct member *crowd, int size) {
    sim_init(nbuf, 2);
    for (int round = 0; round < ROUNDS || round <= ROUNDS_PER_PROCESS * size; round++) {
        for (int pid = 1; pid <= size; pid++) {
            struct member *member = &crowd[pid - 1];
            take_turn(pid, member, round);
            if (sim_task(pid)->state != TASK_IDLE &&
                round - member->asked_in >= ROUNDS_PER_PROCESS * size) {
                fail_msg("the task says \"%s\", but process %d of %d, with %d buffers, asked for "
                         "device %d, block %u in round %d, and in round %d still waits for %s",
                         RETURNS, pid, size, nbuf, member->dev, member->wanted, member->asked_in,
                         round, process_state(pid));
            }
        }
        finish_writes();
    }
}

static struct member asking_for(uint32_t first, uint32_t range, enum call_kind release) {
    return (struct member){.first = first, .range = range, .release = release};
}

TEST(fair_to_a_waiter_for_a_block) {
    struct member crowd[] = {asking_for(7, 1, CALL_BRELSE), asking_for(7, 1, CALL_BRELSE)};
    run_crowd(3, crowd, 2);
}

TEST(fair_to_a_waiter_for_any_buffer) {
    struct member crowd[] = {asking_for(1000, 4000, CALL_BRELSE),
                             asking_for(5000, 4000, CALL_BRELSE), asking_for(7, 1, CALL_BRELSE)};
    run_crowd(2, crowd, 3);
}

TEST(fair_against_hits) {
    struct member crowd[] = {asking_for(1, 1, CALL_BRELSE), asking_for(2, 1, CALL_BRELSE),
                             asking_for(7, 1, CALL_BRELSE)};
    run_crowd(2, crowd, 3);
}

TEST(fair_against_writers) {
    struct member crowd[] = {asking_for(1, 1, CALL_BDWRITE), asking_for(2, 1, CALL_BDWRITE),
                             asking_for(7, 1, CALL_BRELSE)};
    run_crowd(2, crowd, 3);
}

// Every fifth crowd asks for blocks whose numbers need many bits. The simulated disks cannot take
// such blocks, so those crowds do not write.
static uint32_t lowest_block(uint32_t number) {
    static const uint32_t far[] = {UINT8_MAX - 2, UINT16_MAX - 2, INT32_MAX - 2, UINT32_MAX - 6};
    return number % 5 == 2 ? far[number / 5 % 4] : 0;
}

TEST(fair_in_random_crowds) {
    for (uint32_t number = 0; number < CROWDS; number++) {
        chance_start(number);
        struct member crowd[CROWD_MAX];
        int size = number % 20 == 19 ? CROWD_MAX : chance_between(3, 8);
        uint32_t lowest = lowest_block(number);
        for (int i = 0; i < size; i++) {
            uint32_t first = lowest + below(4);
            uint32_t range = 1 + below(4);
            bool writes = lowest == 0 && below(3) == 0;
            crowd[i] = asking_for(first, range, writes ? CALL_BDWRITE : CALL_BRELSE);
            crowd[i].dev = number % 3 == 1 ? (int)below(SIM_DEVICES) : 0;
        }
        run_crowd(2 + (int)below(3), crowd, size);
    }
}

// Two processes could keep both buffers to themselves. Each of the others wants a block of its own.
TEST(fair_to_many_waiters_for_different_blocks) {
    struct member crowd[CROWD_MAX];
    for (int i = 0; i < CROWD_MAX; i++) {
        crowd[i] = asking_for((uint32_t)i, 1, CALL_BRELSE);
        crowd[i].asks_once = i >= 2;
    }
    run_crowd(2, crowd, CROWD_MAX);
}

// Runs whoever is ready, the latest to arrive first, until all have returned or sleep.
static void run_latest_first(const int *queue, int count) {
    int turns = 0;
    int place = count - 1;
    while (place >= 0) {
        int pid = queue[place];
        if (turns == ROUNDS * count) {
            fail_msg("the waiters should settle, but keep waking one another");
        }
        bool ready = sim_task(pid)->state == TASK_READY;
        if (ready) {
            resume(pid);
            turns++;
        }
        place = ready ? count - 1 : place - 1;
    }
}

// So many processes take turns with block 4. Each asks again as soon as it has given the block up.
static void take_turns(int count, int turns) {
    int queue[CROWD_MAX]; // the holder, and then the waiters in the order in which they asked
    for (int place = 0; place < count; place++) {
        queue[place] = place * 7 % count + 1;
        get(queue[place], CALL_GETBLK, 4);
    }
    for (int turn = 1; turn <= turns; turn++) {
        int holder = queue[0];
        put(holder, CALL_BRELSE, 4);
        memmove(queue, queue + 1, (size_t)(count - 1) * sizeof *queue);
        run_latest_first(queue, count - 1);
        settle(); // any other process that has been woken
        if (sim_task(queue[0])->state != TASK_IDLE) {
            fail_msg("the task says \"%s\", but in turn %d of %d processes, process %d has waited "
                     "longest for block 4, and still waits for %s",
                     IN_ORDER, turn, count, queue[0], process_state(queue[0]));
        }
        queue[count - 1] = holder;
        get(holder, CALL_GETBLK, 4);
    }
}

TEST(fair_in_order_of_arrival) {
    take_turns(4, 8);
}

TEST(fair_in_order_among_many) {
    take_turns(CROWD_MAX, 2 * CROWD_MAX);
}

// Most processes came earlier, and wait for another block, which stays busy.
TEST(fair_in_order_behind_many) {
    for (int pid = D + 1; pid <= CROWD_MAX; pid++) {
        get(pid, CALL_GETBLK, 5);
    }
    take_turns(D, 8);
}

// More calls than 16 bits can count.
TEST(fair_in_order_for_a_long_time) {
    trace_stop();
    sim_check_steps(false);
    take_turns(3, 66000);
}

TEST(fair_without_holding_up_those_who_want_other_blocks) {
    get(A, CALL_GETBLK, 4);
    get(B, CALL_GETBLK, 4);
    get(C, CALL_GETBLK, 5);
    expect_process(C, "done");
    get(D, CALL_GETBLK, 18);
    expect_process(D, "done");
}

static void resume_if_ready(int pid) {
    if (sim_task(pid)->state == TASK_READY) {
        resume(pid);
    }
}

// C and D arrive just as B is woken. If C is made to wait its turn, bsync gets its block first.
TEST(fair_without_holding_up_those_behind_a_waiter_that_loses_to_bsync) {
    get(A, CALL_GETBLK, 3);
    put(A, CALL_BDWRITE, 3);
    get(A, CALL_GETBLK, 4);
    get(B, CALL_GETBLK, 4);
    put(A, CALL_BRELSE, 4);
    get(C, CALL_GETBLK, 3);
    get(D, CALL_GETBLK, 5);
    resume_if_ready(B);
    resume_if_ready(D);
    get(A, CALL_BSYNC, 0);
    settle();
    expect_process(D, "done");
}

// C and D wait for a block that is not cached. C meets a delayed write, and must drop the lock to
// start it. However far C has come, D must not slip past it with the other buffer.
TEST(fair_in_order_while_a_waiter_starts_a_write) {
    for (int steps = 0; steps < 8; steps++) {
        sim_init(2, 2);
        get(A, CALL_GETBLK, 1);
        run_to_end(B, (struct call){.kind = CALL_BREAD, .block = 2});
        get(C, CALL_GETBLK, 7);
        get(D, CALL_GETBLK, 7);
        put(A, CALL_BDWRITE, 1);
        put(B, CALL_BRELSE, 2);
        for (int i = 0; i < steps && sim_task(C)->state == TASK_READY; i++) {
            step(C);
        }
        resume_if_ready(D);
        if (sim_task(D)->state == TASK_IDLE) {
            fail_msg("the task says \"%s\", but process %d gets block 7 while process %d, which "
                     "asked first, is in scenario 3",
                     IN_ORDER, D, C);
        }
    }
}

TEST(fair_without_changing_the_trace_of_a_lone_process) {
    struct trace_store *store = malloc(sizeof *store + 40 * sizeof store->records[0]);
    assert_true(trace_start(store, 40));
    get(A, CALL_GETBLK, 4);
    expect_text("a hit's traced status", describe_status(store->records[store->count - 1].status),
                "BV");
    get(A, CALL_GETBLK, 18);
    expect_text("a miss's traced status", describe_status(store->records[store->count - 1].status),
                "B");
}

static struct sentences sentences_of_task(void) {
    return (struct sentences){
        .invariants = TASK_SAYS("The invariants at the top of pool.h always hold"),
        .promises = TASK_SAYS("All that bio.h promises still holds"),
        .delayed_writes = TASK_SAYS("All that bio.h promises still holds"),
    };
}

TEST(fair_in_order_in_drawn_scenarios) {
    struct sentences task = sentences_of_task();
    task.order = IN_ORDER;
    any_design_run(task, SCENARIOS);
}

TEST(fair_without_needless_sleep_in_drawn_scenarios) {
    struct sentences task = sentences_of_task();
    task.sleep = TASK_SAYS("Nobody waits needlessly");
    any_design_run(task, SCENARIOS);
}
