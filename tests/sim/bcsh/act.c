// The commands that run the cache: calls by a process, disk interrupts, and the choice of who runs.
#include <strings.h>

#include "sim/bcsh/command.h"
#include "sim/call.h"
#include "sim/describe.h"
#include "sim/disk.h"
#include "sim/figure.h"
#include "sim/narrate.h"
#include "sim/record.h"

#define DEFAULT_NHASH 4

static int acting = 1;
static bool automatic = true;

int acting_process(void) {
    return acting;
}

// The checks that stop the kernel come before any change, so the machine can go on after one.
static bool run_task(int task) {
    while (sim_task(task)->state == TASK_READY) {
        if (!narrate_step(task)) {
            complain("the kernel would stop here: %s", sim_failure());
            sim_recover(task);
            return false;
        }
    }
    return true;
}

static void tell_result(int pid) {
    const struct call *call = call_of(pid);
    printf("  process %d: %s ", pid, call_name(call->kind));
    if (call->kind != CALL_GETBLK && call->kind != CALL_BREAD && call->kind != CALL_BREADA) {
        puts(call->status < 0 ? "fails with EIO" : "returns");
    } else if (call->bp == NULL) {
        puts("fails with EIO");
    } else {
        printf("returns block %u, status %s\n", call->bp->block, describe_status(call->bp->status));
    }
}

static bool run_process(int pid) {
    if (!run_task(pid)) {
        return false;
    }
    enum call_kind kind = call_of(pid)->kind;
    if (sim_task(pid)->state == TASK_IDLE && kind != CALL_BRELSE && kind != CALL_BDWRITE) {
        tell_result(pid);
    }
    return true;
}

// Lowest pid first, until none is ready.
static bool run_all(void) {
    bool well = true;
    for (int pid = 1; pid <= SIM_PROCESSES; pid++) {
        if (sim_task(pid)->state == TASK_READY) {
            well = run_process(pid) && well;
            pid = 0;
        }
    }
    return well;
}

bool run_woken(void) {
    return !automatic || run_all();
}

static bool make_call(struct call call) {
    if (sim_task(acting)->state == TASK_ASLEEP) {
        return complain("process %d is asleep, waiting for %s (`as PID` chooses another)", acting,
                        describe_sleep(acting));
    }
    if (sim_task(acting)->state == TASK_READY) {
        return complain("process %d has not finished its %s (`run %d` lets it)", acting,
                        sim_task(acting)->doing, acting);
    }
    call_begin(acting, call);
    bool well = run_process(acting);
    return run_woken() && well;
}

static bool call_with_block(enum call_kind kind, const char *word) {
    struct call call = {.kind = kind};
    return read_block(word, &call.block) && make_call(call);
}

bool is_argument_of_a_call(const struct buf *bp) {
    for (int pid = 1; pid <= SIM_PROCESSES; pid++) {
        if (sim_task(pid)->state != TASK_IDLE && call_of(pid)->bp == bp) {
            return true;
        }
    }
    return false;
}

// The figures' busy buffers have no holder, so the kernel's checks cannot tell who is using one.
static bool call_with_buffer(enum call_kind kind, const char *word) {
    struct buf *bp = read_cached_block(word);
    if (bp != NULL && bp->holder == NULL && is_argument_of_a_call(bp)) {
        return complain("the bwrite of block %u has not returned (see `ps`)", bp->block);
    }
    return bp != NULL && make_call((struct call){.kind = kind, .bp = bp});
}

bool do_getblk(char **words) {
    return call_with_block(CALL_GETBLK, words[0]);
}

bool do_brelse(char **words) {
    return call_with_buffer(CALL_BRELSE, words[0]);
}

bool do_bread(char **words) {
    return call_with_block(CALL_BREAD, words[0]);
}

bool do_breada(char **words) {
    struct call call = {.kind = CALL_BREADA};
    return read_block(words[0], &call.block) && read_block(words[1], &call.ahead) &&
           make_call(call);
}

bool do_bwrite(char **words) {
    if (words[1] == NULL || strcasecmp(words[1], "sync") == 0) {
        return call_with_buffer(CALL_BWRITE, words[0]);
    }
    if (strcasecmp(words[1], "async") == 0) {
        return call_with_buffer(CALL_BWRITE_ASYNC, words[0]);
    }
    return complain("a write is sync or async, not '%s'", words[1]);
}

bool do_bdwrite(char **words) {
    return call_with_buffer(CALL_BDWRITE, words[0]);
}

bool do_sync(char **words) {
    (void)words;
    return make_call((struct call){.kind = CALL_BSYNC});
}

static bool interrupt(struct buf *bp, bool failed) {
    return run_task(disk_complete(bp, failed));
}

// No process runs in between, so only the transfers that are at the disk now come to an end.
static bool interrupt_for_all(bool failed) {
    bool well = true;
    while (well && disk_oldest() != NULL) {
        well = interrupt(disk_oldest(), failed);
    }
    return well;
}

bool do_complete(char **words) {
    const char *which = words[0] != NULL && strcasecmp(words[0], "error") != 0 ? *words++ : NULL;
    bool failed = words[0] != NULL;
    if (failed && (strcasecmp(words[0], "error") != 0 || words[1] != NULL)) {
        return complain("usage: complete [BLOCK|all] [error]");
    }
    if (disk_oldest() == NULL) {
        return complain("the disk has no transfer to complete");
    }
    if (which != NULL && strcasecmp(which, "all") == 0) {
        return interrupt_for_all(failed) && run_woken();
    }
    struct buf *bp = which != NULL ? read_cached_block(which) : disk_oldest();
    if (bp != NULL && disk_transfer(bp) == TRANSFER_NONE) {
        return complain("block %u is not at the disk (see `ps`)", bp->block);
    }
    return bp != NULL && interrupt(bp, failed) && run_woken();
}

bool do_as(char **words) {
    return read_number(words[0], "a process", 1, SIM_PROCESSES, &acting);
}

bool do_run(char **words) {
    int pid;
    if (words[0] == NULL) {
        return run_all();
    }
    if (!read_number(words[0], "a process", 1, SIM_PROCESSES, &pid)) {
        return false;
    }
    if (sim_task(pid)->state != TASK_READY) {
        return complain("process %d has not been woken (see `ps`)", pid);
    }
    return run_process(pid);
}

bool do_auto(char **words) {
    bool on = strcasecmp(words[0], "on") == 0;
    if (!on && strcasecmp(words[0], "off") != 0) {
        return complain("auto is on or off, not '%s'", words[0]);
    }
    automatic = on;
    return run_woken();
}

static bool init_empty(char **words) {
    int nbuf;
    int nhash = DEFAULT_NHASH;
    if (!read_number(words[0], "NBUF", 1, SIM_NBUF_MAX, &nbuf) ||
        (words[1] != NULL && !read_number(words[1], "NHASH", 1, SIM_NBUF_MAX, &nhash))) {
        return false;
    }
    sim_init(nbuf, nhash);
    return true;
}

bool do_init(char **words) {
    if (words[0] == NULL) {
        figure_init();
    } else if (!init_empty(words)) {
        return false;
    }
    acting = 1;
    automatic = true;
    record_start();
    return true;
}
