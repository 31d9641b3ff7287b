#include "sim/explore/world.h"

#include "sim/describe.h"
#include "sim/disk.h"
#include "sim/narrate.h"
#include "sim/record.h"

#define DEVICE      0
#define HASH_QUEUES 2
#define LINE_BYTES  400

static const struct setup *setup;
static bool narrated;

// Contents are counted in changes: each change to a block adds one to the highest number it has
// had.
static struct {
    uint8_t highest[SIM_SAVED_BLOCKS];
    uint8_t latest[SIM_SAVED_BLOCKS];  // what a read must see
    uint8_t written[SIM_SAVED_BLOCKS]; // by the latest write call that has returned
    uint8_t owed[1 + SETUP_PROCESSES_MAX + 1][SIM_SAVED_BLOCKS]; // by each process's running bsync
    uint8_t failures;
    bool closing; // the last bsync has been started
} ledger;

static int closer(void) {
    return setup->processes + 1;
}

static uint8_t on_disk(uint32_t block) {
    return (uint8_t)(disk_contents(DEVICE, block) - disk_first_contents(DEVICE, block));
}

// A failed write, or bforget, has rightly lost whatever only the buffer had.
static void fall_back_to_disk(uint32_t block) {
    ledger.latest[block] = on_disk(block);
    ledger.written[block] = on_disk(block);
    for (int pid = 1; pid <= closer(); pid++) {
        ledger.owed[pid][block] = 0;
    }
}

static void check_buffer(int pid, const struct buf *bp, uint32_t block) {
    if (bp->dev != DEVICE || bp->block != block || bp->holder != &sim_task(pid)->holder) {
        sim_fail(
            "process %d asked for block %u, but got a buffer that is not its own for that block",
            pid, block);
    }
}

static void check_contents(int pid, const struct buf *bp, uint32_t block) {
    uint32_t change = buf_contents(bp) - disk_first_contents(DEVICE, block);
    if (change > ledger.highest[block]) {
        sim_fail("process %d read block %u, but got bytes that were never that block's", pid,
                 block);
    }
    if (change != ledger.latest[block]) {
        sim_fail("process %d read version %u of block %u, but the latest write made version %u",
                 pid, change, block, ledger.latest[block]);
    }
}

// Judges the result of a read, and passes it on.
static struct buf *checked_read(int pid, struct buf *bp, uint32_t block) {
    if (bp != NULL) {
        check_buffer(pid, bp, block);
        check_contents(pid, bp, block);
    } else if (ledger.failures == 0) {
        sim_fail("process %d could not read block %u, though no transfer failed", pid, block);
    }
    return bp;
}

static struct buf *checked_getblk(int pid, uint32_t block) {
    struct buf *bp = getblk(DEVICE, block);
    check_buffer(pid, bp, block);
    if (buf_valid(bp)) {
        check_contents(pid, bp, block);
    }
    return bp;
}

static void release_if_any(struct buf *bp) {
    if (bp != NULL) {
        brelse(bp);
    }
}

static void change_and_write(int pid, struct buf *bp, enum op_kind kind) {
    uint32_t block = bp->block;
    uint8_t version = ++ledger.highest[block];
    ledger.latest[block] = version;
    buf_set_contents(bp, disk_first_contents(DEVICE, block) + version);
    if (kind == OP_WRITE) {
        bool succeeded = bwrite(bp, IO_SYNC) == 0;
        if (succeeded != (on_disk(block) == version)) {
            sim_fail("bwrite told process %d that block %u %s, but the disk says otherwise", pid,
                     block, succeeded ? "was written" : "could not be written");
        }
    } else if (kind == OP_AWRITE) {
        bwrite(bp, IO_ASYNC);
    } else {
        bdwrite(bp);
    }
    ledger.written[block] = ledger.latest[block];
}

static void checked_sync(int pid) {
    memcpy(ledger.owed[pid], ledger.written, sizeof ledger.written);
    bsync(DEVICE);
    for (uint32_t block = 0; block < SIM_SAVED_BLOCKS; block++) {
        if (on_disk(block) < ledger.owed[pid][block]) {
            sim_fail("bsync returned to process %d before version %u of block %u was on the disk",
                     pid, ledger.owed[pid][block], block);
        }
        ledger.owed[pid][block] = 0;
    }
}

static void keep_for_a_while(const struct op *op) {
    struct buf *bp;
    if (bkeep(DEVICE, op->blocks[0], &bp) == 0) {
        bunkeep(bp);
    }
}

static void perform(int pid, const struct op *op) {
    uint32_t block = op->blocks[0];
    struct buf *bp;
    switch (op->kind) {
    case OP_READ:
        release_if_any(checked_read(pid, bread(DEVICE, block), block));
        break;
    case OP_BREADA:
        bp = (setup->unguarded ? breada : breada_guarded)(DEVICE, block, op->blocks[1]);
        release_if_any(checked_read(pid, bp, block));
        break;
    case OP_AHEAD:
        read_ahead(DEVICE, block);
        break;
    case OP_GETBLK:
        brelse(checked_getblk(pid, block));
        break;
    case OP_FILL:
        change_and_write(pid, checked_getblk(pid, block), op->kind);
        break;
    case OP_KEEP:
        keep_for_a_while(op);
        break;
    case OP_SYNC:
        checked_sync(pid);
        break;
    case OP_FORGET:
        bforget(DEVICE);
        break;
    default:
        bp = checked_read(pid, bread(DEVICE, block), block);
        if (bp != NULL) {
            change_and_write(pid, bp, op->kind);
        }
        break;
    }
}

static void run_program(int pid, const struct program *program) {
    for (int i = 0; i < program->length; i++) {
        if (i > 0) {
            sim_pause(program->ops[i].text);
        }
        if (narrated) {
            printf("  process %d: begins `%s`\n", pid, program->ops[i].text);
        }
        perform(pid, &program->ops[i]);
        bio_check_none_held("returned to user mode");
    }
}

static void process_body(int pid) {
    run_program(pid, &setup->programs[pid - 1]);
}

static void before_body(int pid) {
    run_program(pid, &setup->before);
}

static void closer_body(int pid) {
    static const struct program last = {1, {{.kind = OP_SYNC, .text = "sync"}}};
    run_program(pid, &last);
}

static void run_before(void) {
    sim_start(1, before_body, "the --before program");
    while (sim_run(1) && disk_oldest() != NULL) {
        sim_run(disk_complete(disk_oldest(), false));
    }
    if (sim_task(1)->state == TASK_ASLEEP) {
        sim_fail("the --before program sleeps for ever, waiting for %s", describe_sleep(1));
    }
}

void world_init(const struct setup *new_setup, bool narrate) {
    setup = new_setup;
    memset(&ledger, 0, sizeof ledger);
    sim_init(setup->buffers, HASH_QUEUES);
    narrated = false;
    run_before();
    narrated = narrate;
    if (sim_failure() != NULL) {
        return;
    }
    if (narrated) {
        record_start();
    }
    for (int pid = 1; pid <= setup->processes; pid++) {
        sim_start(pid, process_body, setup->programs[pid - 1].ops[0].text);
    }
}

static bool all_ended(void) {
    for (int pid = 1; pid <= closer(); pid++) {
        if (sim_task(pid)->state != TASK_IDLE) {
            return false;
        }
    }
    return true;
}

int world_moves(struct move *moves) {
    int count = 0;
    for (int pid = 1; pid <= closer(); pid++) {
        if (sim_task(pid)->state == TASK_READY) {
            moves[count++] = (struct move){MOVE_PROCESS, pid};
        }
    }
    for (int i = 0; i < cache.nbuf; i++) {
        if (sim_task(disk_handler(&cache.buffers[i]))->state == TASK_READY) {
            moves[count++] = (struct move){MOVE_HANDLER, i};
        } else if (disk_transfer(&cache.buffers[i]) != TRANSFER_NONE) {
            moves[count++] = (struct move){MOVE_DONE, i};
            if (ledger.failures < setup->failures) {
                moves[count++] = (struct move){MOVE_FAILED, i};
            }
        }
    }
    if (count == 0 && !ledger.closing && all_ended()) {
        moves[count++] = (struct move){MOVE_PROCESS, closer()};
    }
    return count;
}

// Sets a move up, and returns the task that takes its step.
static int prepare(struct move move) {
    if (move.kind == MOVE_PROCESS) {
        if (move.number == closer() && !ledger.closing) {
            ledger.closing = true;
            sim_start(closer(), closer_body, "sync");
        }
        return move.number;
    }
    struct buf *bp = &cache.buffers[move.number];
    if (move.kind == MOVE_HANDLER) {
        return disk_handler(bp);
    }
    if (move.kind == MOVE_FAILED) {
        ledger.failures++;
        if (disk_transfer(bp) == TRANSFER_WRITE && bp->block < SIM_SAVED_BLOCKS) {
            fall_back_to_disk(bp->block);
        }
    }
    return disk_complete(bp, move.kind == MOVE_FAILED);
}

bool world_move(struct move move) {
    int task = prepare(move);
    bool forgetting = strcmp(sim_task(task)->doing, "forget") == 0;
    if (!(narrated ? narrate_step(task) : sim_step(task))) {
        return false;
    }
    for (uint32_t block = 0; forgetting && block < SIM_SAVED_BLOCKS; block++) {
        if (hash_find(DEVICE, block) == NULL) {
            fall_back_to_disk(block);
        }
    }
    return true;
}

static void check_nobody_sleeps(void) {
    char line[LINE_BYTES] = "";
    for (int pid = 1; pid <= closer(); pid++) {
        if (sim_task(pid)->state == TASK_ASLEEP) {
            size_t length = strlen(line);
            snprintf(line + length, sizeof line - length, "%s process %d waits for %s",
                     length > 0 ? ";" : "", pid, describe_sleep(pid));
        }
    }
    if (line[0] != '\0') {
        sim_fail("deadlock:%s", line);
    }
}

bool world_check_end(void) {
    check_nobody_sleeps();
    for (int i = 0; i < cache.nbuf; i++) {
        if (cache.buffers[i].status & B_BUSY) {
            sim_fail("buffer %d (block %u) stays busy for ever", i, cache.buffers[i].block);
        }
    }
    for (uint32_t block = 0; block < SIM_SAVED_BLOCKS; block++) {
        if (on_disk(block) != ledger.latest[block]) {
            sim_fail("after sync the disk has version %u of block %u, but the latest is version %u",
                     on_disk(block), block, ledger.latest[block]);
        }
    }
    if (cache.reserved != 0 || cache.kept != 0) {
        sim_fail("the guard still counts a reserved buffer after every process has ended");
    }
    return sim_failure() == NULL;
}

void world_copy_state(struct state_cursor *cursor) {
    sim_copy_state(cursor);
    STATE_COPY(cursor, ledger);
}
