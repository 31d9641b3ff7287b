// Calls and interrupts that are drawn from the seed. After each, the whole cache is compared with a
// model of what labs 2 and 3 ask for. A process runs until it returns or sleeps; the explorer tries
// the finer schedules.
#include "abi/errno.h"
#include "labs/runner/expected_events.h"
#include "labs/runner/scenario.h"
#include "tests/host/drive.h"

#define NONE (-1) // in place of a buffer's number

// The model of each buffer, by its number. The free list is in the order of `place`.
static struct twin {
    int dev;
    uint32_t block;
    unsigned status;
    long place;
} twins[SIM_NBUF_MAX];

static long head_place;
static long tail_place;
static uint64_t scenarios_met[6];
static uint64_t writes_delayed;

static struct actor {
    enum { RESTING, SEARCHING, AWAITING_IO } stage;
    struct call call;
    int buffer;    // that it holds, or NONE
    int waits_for; // while it is SEARCHING: a busy buffer, or NONE for any
    bool is_woken;
} actors[1 + SIM_PROCESSES];

static int process_count;
static int block_count;
static bool may_wait;       // whether a getblk that would sleep is ever drawn
static bool likes_delaying; // so that long runs of delayed writes lie on the free list

// The model.

static int find(int dev, uint32_t block) {
    for (int i = 0; i < cache.nbuf; i++) {
        if (twins[i].dev == dev && twins[i].block == block) {
            return i;
        }
    }
    return NONE;
}

// The first free buffer that lies after this place and has none of the `unwanted` marks.
static int first_free(long after, unsigned unwanted) {
    int best = NONE;
    for (int i = 0; i < cache.nbuf; i++) {
        bool fits = !(twins[i].status & (B_BUSY | unwanted)) && twins[i].place > after;
        if (fits && (best == NONE || twins[i].place < twins[best].place)) {
            best = i;
        }
    }
    return best;
}

// An event at a buffer, of whose status only the `judged` marks are compared.
static void model_event(enum trace_kind kind, int number, int detail, unsigned judged) {
    const struct twin *twin = &twins[number];
    event_expect(
        (struct event){kind, detail, twin->dev, twin->block, number, twin->status, judged});
}

// The event names the block that was asked for, whichever the buffer has.
static void model_scenario(int scenario, const struct call *call, int number) {
    scenarios_met[scenario]++;
    struct event event = {TRACE_GETBLK, scenario, call->dev, call->block, .buffer = NO_BUFFER};
    if (number != NONE) {
        event.buffer = number;
        event.status = twins[number].status;
        event.judged = B_BUSY | B_VALID | B_WANTED;
    }
    event_expect(event);
}

static void model_release(int number) {
    struct twin *twin = &twins[number];
    bool is_worth_keeping = (twin->status & (B_VALID | B_OLD)) == B_VALID;
    model_event(TRACE_BRELSE, number, !is_worth_keeping, B_BUSY | B_VALID | B_OLD);
    twin->place = is_worth_keeping ? ++tail_place : --head_place;
    twin->status &= B_VALID | B_DELAYED;
    for (struct actor *actor = actors; actor <= actors + process_count; actor++) {
        if (actor->stage == SEARCHING && (actor->waits_for == NONE || actor->waits_for == number)) {
            actor->is_woken = true;
        }
    }
}

static void model_write(int number, bool is_async) {
    unsigned *status = &twins[number].status;
    if (is_async) {
        *status |= *status & B_DELAYED ? B_ASYNC | B_OLD : B_ASYNC;
    }
    *status = (*status | B_BUSY | B_VALID | B_IO) & ~B_DELAYED;
}

// Returns the buffer that the process gets, or NONE if it sleeps.
static int model_search(struct actor *actor) {
    int number = find(actor->call.dev, actor->call.block);
    actor->waits_for = number;
    if (number != NONE) {
        bool is_busy = twins[number].status & B_BUSY;
        twins[number].status |= is_busy ? B_WANTED : B_BUSY;
        model_scenario(is_busy ? 5 : 1, &actor->call, number);
        return is_busy ? NONE : number;
    }
    number = first_free(head_place - 1, 0);
    while (number != NONE && twins[number].status & B_DELAYED) {
        twins[number].status |= B_BUSY;
        model_scenario(3, &actor->call, number);
        model_write(number, true);
        number = first_free(head_place - 1, 0);
    }
    if (number != NONE) {
        twins[number] = (struct twin){actor->call.dev, actor->call.block, B_BUSY, 0};
    }
    model_scenario(number == NONE ? 4 : 2, &actor->call, number);
    return number;
}

// Takes the process's call as far as it can go.
static void model_go_on(struct actor *actor) {
    actor->is_woken = false;
    if (actor->stage == SEARCHING) {
        actor->buffer = model_search(actor);
        if (actor->buffer == NONE) {
            return;
        }
        actor->stage = RESTING;
        if (actor->call.kind == CALL_BREAD && !(twins[actor->buffer].status & B_VALID)) {
            twins[actor->buffer].status |= B_IO;
            actor->stage = AWAITING_IO;
        }
    } else if (actor->stage == AWAITING_IO && !(twins[actor->buffer].status & B_IO)) {
        bool failed = twins[actor->buffer].status & B_ERROR;
        actor->stage = RESTING;
        if (actor->call.kind == CALL_BWRITE && failed) {
            actor->call.status = -EIO;
        }
        if (actor->call.kind == CALL_BWRITE || failed) {
            model_release(actor->buffer);
            actor->buffer = NONE;
        }
    }
}

// The comparison. These tests serve several labs, so a failure quotes none of their handouts.

static void compare_buffers(void) {
    for (int i = 0; i < cache.nbuf; i++) {
        const struct buf *bp = &cache.buffers[i];
        const struct twin *twin = &twins[i];
        if (bp->dev != twin->dev || bp->block != twin->block || bp->status != twin->status) {
            scenario_fail(NULL, "buffer %d has block %d:%u and status %s, in place of %d:%u and %s",
                          i, bp->dev, bp->block, describe_status(bp->status), twin->dev,
                          twin->block, describe_status(twin->status));
        }
    }
    long place = head_place - 1;
    list_for_each (link, &cache.free_list) {
        const struct buf *bp = container_of(link, struct buf, free_link);
        if (twins[bp->number].place <= place) {
            scenario_fail(NULL, "block %d:%u should lie nearer to the head of the free list",
                          bp->dev, bp->block);
        }
        place = twins[bp->number].place;
    }
}

static void compare_processes(void) {
    for (int pid = 1; pid <= process_count; pid++) {
        const struct actor *actor = &actors[pid];
        enum task_state state = sim_task(pid)->state;
        if ((state == TASK_IDLE) != (actor->stage == RESTING)) {
            scenario_fail(NULL, "process %d should %s", pid,
                          state == TASK_IDLE ? "not have returned" : "have returned");
        }
        if (state == TASK_ASLEEP && actor->is_woken) {
            scenario_fail(NULL, "process %d is not woken", pid);
        }
        const struct call *call = call_of(pid);
        bool takes = actor->call.kind == CALL_BREAD || actor->call.kind == CALL_GETBLK;
        const struct buf *due = actor->buffer == NONE ? NULL : &cache.buffers[actor->buffer];
        if (state == TASK_IDLE && (takes ? call->bp != due : call->status != actor->call.status)) {
            scenario_fail(NULL, "%s gives process %d the wrong result", call_name(call->kind), pid);
        }
    }
}

static void compare_sleep(int pid) {
    const struct actor *actor = &actors[pid];
    const void *event = &cache.free_list;
    enum sleep_reason reason = SLEEP_ANY_BUFFER;
    const char *words = "&cache.free_list, with the reason SLEEP_ANY_BUFFER";
    if (actor->stage == AWAITING_IO) {
        event = &cache.buffers[actor->buffer].io;
        reason = SLEEP_BUFFER_IO;
        words = "&bp->io, with the reason SLEEP_BUFFER_IO";
    } else if (actor->waits_for != NONE) {
        event = &cache.buffers[actor->waits_for];
        reason = SLEEP_BUFFER;
        words = "the buffer, with the reason SLEEP_BUFFER";
    }
    if (sim_task(pid)->event != event || sim_task(pid)->reason != reason) {
        scenario_fail(NULL, "process %d should sleep on %s", pid, words);
    }
}

// What the rest of the kernel is told.
static void compare_reports(void) {
    events_compare();
    if (cache.stat.delayed_writes != writes_delayed) {
        scenario_fail(NULL, "cache.stat.delayed_writes is %ju, after %ju calls of bdwrite",
                      (uintmax_t)cache.stat.delayed_writes, (uintmax_t)writes_delayed);
    }
    for (int pid = 1; pid <= process_count; pid++) {
        if (sim_task(pid)->state == TASK_ASLEEP) {
            compare_sleep(pid);
        }
    }
    for (int i = 0; i < cache.nbuf; i++) {
        const struct buf *bp = &cache.buffers[i];
        if (disk_transfer(bp) == TRANSFER_WRITE && list_empty(&bp->sync_link)) {
            scenario_fail(NULL, "block %d:%u is being written, but note_written was not called",
                          bp->dev, bp->block);
        }
    }
}

static void compare(void) {
    compare_buffers();
    compare_processes();
    const uint64_t noted[] = {0,
                              cache.stat.scenario1,
                              cache.stat.scenario2,
                              cache.stat.scenario3,
                              cache.stat.scenario4,
                              cache.stat.scenario5};
    for (int scenario = 1; scenario <= 5; scenario++) {
        if (noted[scenario] != scenarios_met[scenario]) {
            scenario_fail(NULL, "scenario %d has been noted %ju times in place of %ju", scenario,
                          (uintmax_t)noted[scenario], (uintmax_t)scenarios_met[scenario]);
        }
    }

    // The test with no waiters is for other designs than the book's, which report in their own way.
    if (may_wait) {
        compare_reports();
    } else {
        events_forget();
    }
}

// The steps.

static void ask(int pid) {
    struct actor *actor = &actors[pid];
    struct call call = {.kind = chance_below(2) ? CALL_GETBLK : CALL_BREAD};
    call.dev = chance_below(SIM_DEVICES);
    call.block = (uint32_t)chance_below(block_count);
    int number = find(call.dev, call.block);
    bool would_wait =
        number != NONE ? twins[number].status & B_BUSY : first_free(head_place - 1, B_DELAYED) < 0;
    if (would_wait && !may_wait) {
        return;
    }
    scenario_tell("process %d: %s %d:%u", pid, call_name(call.kind), call.dev, call.block);
    *actor = (struct actor){.stage = SEARCHING, .call = call};
    model_go_on(actor);
    run(pid, call);
    compare();
}

static void give_up(int pid) {
    static const enum call_kind kinds[] = {CALL_BRELSE,  CALL_BRELSE, CALL_BDWRITE,
                                           CALL_BDWRITE, CALL_BWRITE, CALL_BWRITE_ASYNC};
    struct actor *actor = &actors[pid];
    int number = actor->buffer;
    struct twin *twin = &twins[number];
    enum call_kind kind = likes_delaying ? CALL_BDWRITE : ONE_OF(kinds);
    scenario_tell("process %d: %s %d:%u", pid, call_name(kind), twin->dev, twin->block);
    *actor = (struct actor){.call = {.kind = kind, .bp = &cache.buffers[number]}, .buffer = NONE};
    if (kind == CALL_BDWRITE) {
        twin->status |= B_VALID | B_DELAYED;
        writes_delayed++;
    }
    if (kind == CALL_BRELSE || kind == CALL_BDWRITE) {
        model_release(number);
    } else {
        model_write(number, kind == CALL_BWRITE_ASYNC);
    }
    if (kind == CALL_BWRITE) {
        actor->stage = AWAITING_IO;
        actor->buffer = number;
    }
    if (kind != CALL_BRELSE) {
        buf_set_contents(actor->call.bp, 1 + (uint32_t)chance_below(999));
    }
    run(pid, actor->call);
    compare();
}

static void end_transfer(void) {
    struct buf *bp = &cache.buffers[chance_below(cache.nbuf)];
    if (disk_transfer(bp) == TRANSFER_NONE) {
        bp = disk_oldest();
    }
    struct twin *twin = &twins[bp->number];
    bool failed = chance_below(5) == 0;
    scenario_tell("the transfer of %d:%u %s", twin->dev, twin->block, failed ? "fails" : "ends");
    twin->status = (twin->status & ~(B_IO | B_VALID)) | (failed ? B_ERROR : B_VALID);
    model_event(TRACE_DONE, bp->number, failed, B_IO | B_VALID | B_ERROR);
    if (twin->status & B_ASYNC) {
        model_release(bp->number);
    }
    for (struct actor *actor = actors; actor <= actors + process_count; actor++) {
        actor->is_woken |= actor->stage == AWAITING_IO && actor->buffer == bp->number;
    }
    interrupt(bp, failed);
    compare();
}

static void take_step(void) {
    int pid = chance_between(1, process_count);
    if (chance_below(4) == 0 && disk_oldest() != NULL) {
        end_transfer();
    } else if (sim_task(pid)->state == TASK_READY) {
        scenario_tell("process %d runs again", pid);
        model_go_on(&actors[pid]);
        resume(pid);
        compare();
    } else if (sim_task(pid)->state == TASK_IDLE && actors[pid].buffer == NONE) {
        ask(pid);
    } else if (sim_task(pid)->state == TASK_IDLE) {
        give_up(pid);
    }
}

static void begin(int nbuf, int processes, int blocks) {
    scenario_tell("a new pool of %d buffers, with blocks written DEVICE:BLOCK", nbuf);
    sim_init(nbuf, chance_between(1, 4));
    process_count = processes;
    block_count = blocks;
    for (int i = 0; i < nbuf; i++) {
        twins[i] = (struct twin){cache.buffers[i].dev, cache.buffers[i].block, 0, ++tail_place};
    }
    for (int pid = 1; pid <= processes; pid++) {
        actors[pid] = (struct actor){.call.kind = CALL_BRELSE, .buffer = NONE};
    }
}

static void begin_small(int number) {
    int nbuf = 1 + number % 6;
    begin(nbuf, number % 5 == 4 ? SIM_PROCESSES : 2 + number % 5, chance_between(1, nbuf + 1));
}

static void begin_with_many_delayed(int number) {
    (void)number;
    likes_delaying = true;
    begin(chance_between(130, 150), 3, SIM_BLOCKS);
    sim_check_steps(false);
}

TEST(drawn_calls_in_small_pools) {
    may_wait = true;
    scenarios_run((struct scenarios){30, 400, begin_small, take_step, NULL});
}

TEST(drawn_calls_among_many_delayed_writes) {
    may_wait = true;
    scenarios_run((struct scenarios){1, 2000, begin_with_many_delayed, take_step, NULL});
}

TEST(drawn_without_waiters_as_in_the_book) {
    scenarios_run((struct scenarios){30, 400, begin_small, take_step, NULL});
}
