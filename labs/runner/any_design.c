// Drawn scenarios for any design of getblk. See any_design.h.
#include "labs/runner/any_design.h"

#include "abi/errno.h"
#include "labs/runner/scenario.h"
#include "tests/host/drive.h"

#define STEPS      400 // in a scenario
#define NBUF_MAX   24
#define BLOCKS_MAX (NBUF_MAX + 2) // on each device
#define RUNS_MAX   100000         // before the processes have come to rest

static struct sentences task;

// What sets one scenario apart from another.
static int process_count;
static int block_count;
static bool only_getblk; // so that long queues form
static bool is_calm;     // all come to rest after each step, so that no wakeup hides a lost one

// The model.
static uint32_t latest[SIM_DEVICES][BLOCKS_MAX]; // what each block should hold
static struct buf *mounted[NBUF_MAX];            // the buffers that bkeep has given
static int mount_count;
static int failed_transfers;
static int calls_made;

static struct actor {
    struct call call;
    bool is_in_call;
    struct buf *held;    // between calls, or NULL
    int number;          // of the call, among all that were made
    int first_junior;    // the number of the first call to be made after this one slept, or 0
    int failures_before; // failed_transfers, when the call was made
} actors[1 + SIM_PROCESSES];

static bool gives_buffer(enum call_kind kind) {
    return kind == CALL_GETBLK || kind == CALL_BREAD || kind == CALL_BREADA_GUARDED;
}

static bool is_calling(int pid, enum call_kind kind) {
    return actors[pid].is_in_call && actors[pid].call.kind == kind;
}

// The checks.

static bool is_being_forgotten(int dev) {
    for (int pid = 1; pid <= process_count; pid++) {
        if (is_calling(pid, CALL_BFORGET) && actors[pid].call.dev == dev) {
            return true;
        }
    }
    return false;
}

// What the disk lacks must be in a buffer that will be written. Only bforget may drop it.
static void check_block(int dev, uint32_t block) {
    if (latest[dev][block] == disk_contents(dev, block)) {
        return;
    }
    const struct buf *bp = hash_find(dev, block);
    if (bp == NULL && is_being_forgotten(dev)) {
        latest[dev][block] = disk_contents(dev, block);
    } else if (bp == NULL || buf_contents(bp) != latest[dev][block] ||
               !(bp->status & (B_DELAYED | B_BUSY))) {
        scenario_fail(task.delayed_writes, "the last write of block %d:%u has been lost", dev,
                      block);
    }
}

static void check_machine(void) {
    if (sim_failure() != NULL) {
        bool is_invariant = strncmp(sim_failure(), "buffer ", strlen("buffer ")) == 0;
        scenario_fail(is_invariant ? task.invariants : task.promises, "%s", sim_failure());
    }
    for (int dev = 0; dev < SIM_DEVICES; dev++) {
        for (int block = 0; block < block_count; block++) {
            check_block(dev, (uint32_t)block);
        }
    }
}

// The process has just been given its block.
static void check_order(int pid) {
    const struct actor *self = &actors[pid];
    for (int other = 1; other <= process_count; other++) {
        const struct actor *rival = &actors[other];
        bool is_senior = rival->first_junior != 0 && rival->first_junior <= self->number;
        if (is_calling(other, CALL_GETBLK) && is_senior && rival->call.dev == self->call.dev &&
            rival->call.block == self->call.block) {
            scenario_fail(task.order, "process %d has block %d:%u before process %d", pid,
                          self->call.dev, self->call.block, other);
        }
    }
}

static void check_contents(int pid, const struct call *call) {
    bool may_be_invalid = call->kind == CALL_GETBLK && !(call->bp->status & B_VALID);
    if (!may_be_invalid && buf_contents(call->bp) != latest[call->dev][call->block]) {
        scenario_fail(task.promises, "%s does not give process %d what was last written to %d:%u",
                      call_name(call->kind), pid, call->dev, call->block);
    }
}

static void check_buffer(int pid, const struct call *call) {
    const struct buf *bp = call->bp;
    if (bp->dev != call->dev || bp->block != call->block || bp->holder != &sim_task(pid)->holder) {
        scenario_fail(task.promises, "%s does not give process %d a buffer of its own for %d:%u",
                      call_name(call->kind), pid, call->dev, call->block);
    }
    check_contents(pid, call);
    if (task.order != NULL) {
        check_order(pid);
    }
}

static void note_return(int pid) {
    struct actor *actor = &actors[pid];
    const struct call *call = call_of(pid);
    actor->is_in_call = false;
    bool has_failed = gives_buffer(call->kind) ? call->bp == NULL : call->status == -EIO;
    if (has_failed && (call->kind == CALL_GETBLK || failed_transfers == actor->failures_before)) {
        scenario_fail(task.promises, "%s fails in process %d for no reason", call_name(call->kind),
                      pid);
    }
    if (gives_buffer(call->kind) && !has_failed) {
        check_buffer(pid, call);
        actor->held = call->bp;
    } else if (call->kind == CALL_BKEEP && call->status == 0) {
        check_contents(pid, call);
        mounted[mount_count] = call->bp;
        mount_count++;
    }
    if (sim_task(pid)->holder.buffers != (actor->held != NULL)) {
        scenario_fail(task.promises, "process %d holds %d buffers after %s", pid,
                      sim_task(pid)->holder.buffers, call_name(call->kind));
    }
}

// Nobody is ready and the disk is quiet, so a process that sleeps must have a reason.
static void check_sleeper(int pid) {
    const struct call *call = &actors[pid].call;
    if (is_calling(pid, CALL_GETBLK) || is_calling(pid, CALL_BREAD)) {
        const struct buf *own = hash_find(call->dev, call->block);
        if (own != NULL ? !(own->status & B_BUSY) : !list_empty(&cache.free_list)) {
            scenario_fail(task.sleep, "process %d sleeps, though %s is free", pid,
                          own != NULL ? "its block" : "a buffer");
        }
    } else if (is_calling(pid, CALL_BSYNC) || is_calling(pid, CALL_BFORGET)) {
        const struct buf *awaited = sim_task(pid)->event;
        if (sim_task(pid)->reason == SLEEP_BUFFER && !(awaited->status & B_BUSY)) {
            scenario_fail(task.promises, "%s in process %d sleeps on a buffer that is free",
                          call_name(call->kind), pid);
        }
    }
}

// Moving the processes and the disk.

// Runs a ready process until it returns or sleeps. If it is `preempted`, it also stops when it has
// dropped the cache lock and wants it again.
static void advance(int pid, bool preempted) {
    if (preempted) {
        sim_step(pid);
    } else {
        sim_run(pid);
    }
    check_machine();
    if (sim_task(pid)->state == TASK_IDLE) {
        note_return(pid);
    } else if (sim_task(pid)->state == TASK_READY) {
        scenario_tell("%d drops the lock, and is preempted", pid);
    } else if (actors[pid].first_junior == 0) {
        actors[pid].first_junior = calls_made + 1;
    }
}

static void make_call(int pid, struct call call, bool preempted) {
    calls_made++;
    actors[pid] = (struct actor){
        .call = call,
        .is_in_call = true,
        .number = calls_made,
        .failures_before = failed_transfers,
    };
    call_begin(pid, call);
    advance(pid, preempted);
}

static void end_transfer(struct buf *bp, bool failed) {
    if (failed) {
        failed_transfers++;
        latest[bp->dev][bp->block] = disk_contents(bp->dev, bp->block);
    }
    sim_run(disk_complete(bp, failed));
    check_machine();
}

// Returns a process that is ready, looking from a place that is drawn; or 0 if there is none.
static int draw_ready(void) {
    int from = chance_below(process_count);
    for (int i = 0; i < process_count; i++) {
        int pid = 1 + (from + i) % process_count;
        if (sim_task(pid)->state == TASK_READY) {
            return pid;
        }
    }
    return 0;
}

static void come_to_rest(void) {
    for (int runs = 0; runs < RUNS_MAX; runs++) {
        int pid = draw_ready();
        if (pid != 0) {
            advance(pid, false);
        } else if (disk_oldest() != NULL) {
            end_transfer(disk_oldest(), false);
        } else {
            for (int sleeper = 1; sleeper <= process_count && task.sleep != NULL; sleeper++) {
                check_sleeper(sleeper);
            }
            return;
        }
    }
    scenario_fail(task.promises, "the processes go round for ever");
}

// The steps.

static void ask(int pid, bool preempted) {
    static const enum call_kind kinds[] = {
        CALL_GETBLK,     CALL_GETBLK, CALL_GETBLK,  CALL_GETBLK,  CALL_BREAD,
        CALL_BREAD,      CALL_BREAD,  CALL_BREAD,   CALL_BSYNC,   CALL_BREADA_GUARDED,
        CALL_READ_AHEAD, CALL_BKEEP,  CALL_BFORGET, CALL_BUNKEEP,
    };
    struct call call = {.kind = only_getblk ? CALL_GETBLK : ONE_OF(kinds)};
    call.dev = chance_below(SIM_DEVICES);
    call.block = (uint32_t)chance_below(block_count);
    call.ahead = (uint32_t)chance_below(block_count);
    const char *name = call_name(call.kind);
    if (call.kind == CALL_BUNKEEP) {
        if (mount_count == 0) {
            return;
        }
        mount_count--;
        call.bp = mounted[mount_count];
        scenario_tell("%d: %s", pid, name);
    } else if (call.kind == CALL_BSYNC || call.kind == CALL_BFORGET) {
        scenario_tell("%d: %s %d", pid, name, call.dev);
    } else if (call.kind == CALL_BREADA_GUARDED) {
        scenario_tell("%d: %s %d:%u and %u", pid, name, call.dev, call.block, call.ahead);
    } else {
        scenario_tell("%d: %s %d:%u", pid, name, call.dev, call.block);
    }
    make_call(pid, call, preempted);
}

static void give_up(int pid, enum call_kind kind, bool preempted) {
    struct buf *bp = actors[pid].held;
    scenario_tell("%d: %s%s %d:%u", pid, kind == CALL_BWRITE_ASYNC ? "asynchronous " : "",
                  call_name(kind), bp->dev, bp->block);
    if (kind != CALL_BRELSE) {
        latest[bp->dev][bp->block]++;
        buf_set_contents(bp, latest[bp->dev][bp->block]);
    }
    make_call(pid, (struct call){.kind = kind, .bp = bp}, preempted);
}

static void move_process(int pid) {
    static const enum call_kind kinds[] = {CALL_BRELSE,  CALL_BRELSE, CALL_BDWRITE,
                                           CALL_BDWRITE, CALL_BWRITE, CALL_BWRITE_ASYNC};
    bool preempted = chance_below(4) == 0;
    if (sim_task(pid)->state == TASK_READY) {
        scenario_tell("%d runs again", pid);
        advance(pid, preempted);
    } else if (actors[pid].held != NULL) {
        give_up(pid, ONE_OF(kinds), preempted);
    } else if (!actors[pid].is_in_call) {
        ask(pid, preempted);
    }
}

static void take_step(void) {
    int choice = chance_below(12);
    if (choice == 0) {
        scenario_tell("all who can go on do so");
        come_to_rest();
    } else if (choice <= 2 && disk_oldest() != NULL) {
        struct buf *bp = &cache.buffers[chance_below(cache.nbuf)];
        if (disk_transfer(bp) == TRANSFER_NONE) {
            bp = disk_oldest();
        }
        bool failed = chance_below(4) == 0;
        scenario_tell("the transfer of %d:%u %s", bp->dev, bp->block, failed ? "fails" : "ends");
        end_transfer(bp, failed);
    } else {
        move_process(chance_between(1, process_count));
    }
    if (is_calm) {
        come_to_rest();
    }
}

static void begin(int number) {
    int nbuf = number % 8 == 7 ? chance_between(8, NBUF_MAX) : chance_between(1, 6);
    process_count = number % 5 == 4 ? SIM_PROCESSES : chance_between(2, 10);
    block_count = chance_between(nbuf / 2 + 1, nbuf + 2);
    only_getblk = number % 3 == 0;
    is_calm = number % 4 == 1;
    scenario_tell("a pool of %d; a call is written PROCESS: NAME DEVICE:BLOCK%s", nbuf,
                  is_calm ? "; after each step, all who can go on do so" : "");
    sim_init(nbuf, chance_between(1, 4));
    for (int dev = 0; dev < SIM_DEVICES; dev++) {
        for (int block = 0; block < block_count; block++) {
            latest[dev][block] = disk_contents(dev, (uint32_t)block);
        }
    }
}

// Returns a process that holds a buffer, or 0 if none does.
static int find_holder(void) {
    for (int pid = 1; pid <= process_count; pid++) {
        if (actors[pid].held != NULL) {
            return pid;
        }
    }
    return 0;
}

// Once every buffer has been given back, every call must return.
static void end(void) {
    scenario_tell("all who can go on do so");
    come_to_rest();
    for (int pid = find_holder(); pid != 0; pid = find_holder()) {
        give_up(pid, CALL_BRELSE, false);
        come_to_rest();
    }
    for (int pid = 1; pid <= process_count; pid++) {
        if (actors[pid].is_in_call) {
            scenario_fail(task.promises, "%s never returns to process %d, which waits for %s",
                          call_name(actors[pid].call.kind), pid, process_state(pid));
        }
    }
}

void any_design_run(struct sentences sentences, int count) {
    task = sentences;
    scenarios_run((struct scenarios){count, STEPS, begin, take_step, end});
}
