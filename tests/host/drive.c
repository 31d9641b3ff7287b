#include "drive.h"

#define TURNS_MAX 100000

static void expect_working(void) {
    if (sim_failure() != NULL) {
        fail_msg("%s", sim_failure());
    }
}

static void expect_state(int task, enum task_state state, const char *expected) {
    if (sim_task(task)->state != state) {
        const char *found = sim_task(task)->state == TASK_ASLEEP ? "asleep, waiting for " : "";
        fail_msg("process %d should %s, but is %s%s", task, expected, found, process_state(task));
    }
}

struct buf *resume(int pid) {
    expect_state(pid, TASK_READY, "be ready to run");
    sim_run(pid);
    expect_working();
    return sim_task(pid)->state == TASK_IDLE ? call_of(pid)->bp : NULL;
}

struct buf *run(int pid, struct call call) {
    expect_state(pid, TASK_IDLE, "have returned from its last call");
    call_begin(pid, call);
    return resume(pid);
}

struct buf *get(int pid, enum call_kind kind, uint32_t block) {
    return run(pid, (struct call){.kind = kind, .block = block});
}

struct buf *get_ahead(int pid, enum call_kind kind, uint32_t block, uint32_t ahead) {
    return run(pid, (struct call){.kind = kind, .block = block, .ahead = ahead});
}

void put(int pid, enum call_kind kind, uint32_t block) {
    run(pid, (struct call){.kind = kind, .bp = buffer(block)});
}

void step(int task) {
    static int steps;
    if (++steps == 100 * TURNS_MAX) {
        fail_msg("%s goes round and round", sim_task(task)->doing);
    }
    expect_state(task, TASK_READY, "be ready to run");
    sim_step(task);
    expect_working();
}

void interrupt(struct buf *bp, bool failed) {
    sim_run(disk_complete(bp, failed));
    expect_working();
}

static void run_all(bool with_disk) {
    for (int turns = 0; turns < TURNS_MAX; turns++) {
        int pid = 1;
        while (pid <= SIM_PROCESSES && sim_task(pid)->state != TASK_READY) {
            pid++;
        }
        if (pid <= SIM_PROCESSES) {
            resume(pid);
        } else if (with_disk && disk_oldest() != NULL) {
            interrupt(disk_oldest(), false);
        } else {
            return;
        }
    }
    fail_msg("the processes should come to rest, but go on for ever");
}

void settle(void) {
    run_all(false);
}

void finish(void) {
    run_all(true);
}

struct buf *run_to_end(int pid, struct call call) {
    run(pid, call);
    finish();
    expect_state(pid, TASK_IDLE, "have returned");
    return call_of(pid)->bp;
}

static void end_transfer(uint32_t block, bool failed) {
    if (disk_transfer(buffer(block)) == TRANSFER_NONE) {
        fail_msg("block %u should be at the disk, whose work is \"%s\"", block, disk_work());
    }
    interrupt(buffer(block), failed);
}

void complete(uint32_t block) {
    end_transfer(block, false);
}

void complete_with_error(uint32_t block) {
    end_transfer(block, true);
}

struct buf *buffer(uint32_t block) {
    struct buf *bp = hash_find(0, block);
    if (bp == NULL) {
        fail_msg("block %u should be in the cache", block);
        abort(); // cmocka does not declare that fail_msg never returns
    }
    return bp;
}

uint32_t scribble(uint32_t block) {
    buf_set_contents(buffer(block), buf_contents(buffer(block)) + 1);
    return buf_contents(buffer(block));
}

void empty_free_list(void) {
    while (free_list_head() != NULL) {
        figure_make_busy(free_list_head());
    }
}

void expect_panic(int pid, struct call call, const char *words) {
    call_begin(pid, call);
    const char *failure = sim_run(pid) ? "no panic" : sim_failure();
    if (strstr(failure, words) == NULL) {
        fail_msg("expected a panic that says \"%s\", but found: %s", words, failure);
    }
}

void expect_text_at(const char *what, const char *found, const char *expected, const char *file,
                    int line) {
    if (strcmp(found, expected) != 0) {
        print_error("ERROR: %s should be \"%s\", but is \"%s\"\n", what, expected, found);
        _fail(file, line);
    }
}

const char *process_state(int pid) {
    if (sim_task(pid)->state == TASK_ASLEEP) {
        return describe_sleep(pid);
    }
    return sim_task(pid)->state == TASK_IDLE ? "done" : "ready";
}

const char *disk_work(void) {
    static char text[SIM_NBUF_MAX * sizeof ", write 9999"];
    size_t length = 0;
    for (uint32_t block = 0; block < SIM_BLOCKS; block++) {
        const struct buf *bp = hash_find(0, block);
        if (bp != NULL && disk_transfer(bp) != TRANSFER_NONE) {
            const char *kind = disk_transfer(bp) == TRANSFER_READ ? "read" : "write";
            length += (size_t)snprintf(text + length, sizeof text - length, ", %s %u", kind, block);
        }
    }
    return length > 0 ? text + strlen(", ") : "";
}
