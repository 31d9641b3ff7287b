// set and reset. They change a buffer only in ways that leave the invariants true.
#include <strings.h>

#include "sim/bcsh/command.h"
#include "sim/describe.h"
#include "sim/disk.h"
#include "sim/figure.h"
#include "sim/record.h"

#define DRIVER_FLAGS (B_IO | B_ASYNC | B_ERROR)

// In the order of BUF_STATUS_LETTERS.
static const char *const flag_names[] = {"busy",   "valid", "delayed", "io",
                                         "wanted", "old",   "async",   "error"};

// The flags of a name such as "delayed", or of letters such as "VD". 0 if the word is neither.
static unsigned flags_of(const char *word) {
    unsigned flags = 0;
    size_t letters = 0;
    for (size_t bit = 0; bit < sizeof flag_names / sizeof flag_names[0]; bit++) {
        if (strcasecmp(word, flag_names[bit]) == 0) {
            return 1U << bit;
        }
        if (strcasestr(word, describe_status(1U << bit)) != NULL) {
            flags |= 1U << bit;
            letters++;
        }
    }
    return letters == strlen(word) ? flags : 0;
}

static bool read_flags(char **words, unsigned *flags) {
    for (*flags = 0; *words != NULL; words++) {
        if (flags_of(*words) == 0) {
            return complain("'%s' is not a flag: use B, V, D, W or O, or their names", *words);
        }
        *flags |= flags_of(*words);
    }
    return (*flags & DRIVER_FLAGS) == 0 ||
           complain("I, A and E belong to a transfer: use bread, bwrite and complete");
}

static bool has_sleeper(const struct buf *bp) {
    for (int pid = 1; pid <= SIM_PROCESSES; pid++) {
        if (sim_task(pid)->state == TASK_ASLEEP && sim_task(pid)->event == bp) {
            return true;
        }
    }
    return false;
}

// Why the buffer cannot be given this status, or NULL if it can.
static const char *objection(const struct buf *bp, unsigned status) {
    bool holder_in_call = bp->holder != NULL && sim_task(bp->holder->id)->state != TASK_IDLE;
    if ((bp->status & B_IO) || holder_in_call || is_argument_of_a_call(bp)) {
        return "is in use by a transfer or a call that has not ended (see `ps`)";
    }
    if ((status & B_DELAYED) && !(status & B_VALID)) {
        return "would be marked for delayed write, but not valid";
    }
    if (!(status & B_BUSY) && (status & ~bp->status & (B_WANTED | B_OLD))) {
        return "must be busy to be wanted or old";
    }
    if (!(status & B_WANTED) && has_sleeper(bp)) {
        return "is wanted by a process that would then sleep for ever";
    }
    return NULL;
}

static void give_status(struct buf *bp, unsigned status) {
    unsigned gained = status & ~bp->status;
    if (gained & B_BUSY) {
        figure_make_busy(bp);
    }
    if (gained & B_VALID) {
        buf_set_contents(bp, disk_contents(bp->dev, bp->block));
    }
    if (gained & B_DELAYED) {
        figure_make_delayed(bp);
    }
    set_delayed(bp, (status & B_DELAYED) != 0);
    bool freed = (bp->status & ~status & B_BUSY) != 0;
    bp->status = status | (bp->status & B_BUSY);
    if (freed) {
        holder_clear(bp);
        brelse(bp);
    }
}

// No event of a trace stands for a change by hand, so a trace cannot go on across one.
static bool change(char **words, bool setting) {
    unsigned flags;
    struct buf *bp = read_cached_block(words[0]);
    if (bp == NULL || !read_flags(words + 1, &flags)) {
        return false;
    }
    unsigned status = setting ? bp->status | flags : bp->status & ~flags;
    if (objection(bp, status) != NULL) {
        return complain("block %u %s", bp->block, objection(bp, status));
    }
    bool had_events = record_has_events();
    give_status(bp, status);
    record_start();
    printf("  block %u has status %s%s\n", bp->block, describe_status(bp->status),
           had_events ? "; the trace starts again from here" : "");
    return run_woken();
}

bool do_set(char **words) {
    return change(words, true);
}

bool do_reset(char **words) {
    return change(words, false);
}
