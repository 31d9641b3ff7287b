// Cuts the power in many ways, and has the kernel's own recovery read what is left.
#include <stdio.h>
#include <string.h>

#include "labs/powercuts/story.h"

#define RANDOM_CUTS 6  // at each moment, besides those that single out one write
#define FEW_WRITES  16 // up to so many are each singled out
#define SAMPLES     3  // how many are singled out of more, besides the last

#define HASH_FACTOR 2654435761U // turns a small number into 32 well-mixed bits

// What a cut does to a write that is not yet durable. A torn write keeps only its first sector.
enum fate { LOST, KEPT, TORN };

static enum fate fates[PENDING_MAX]; // of each pending write, in this cut
static uint32_t copies[HOMES];       // the log block that recovery takes each block from, or 0

// Reads a block as this cut has left it.
static bool read_after_cut(void *disk, uint32_t disk_block, void *data) {
    uint32_t block = disk_block - FIRST_KEPT;
    memcpy(data, &model.durable[block], BLOCK_SIZE);
    for (int i = 0; i < model.pending_count; i++) {
        if (model.pending[i].block == block && fates[i] != LOST) {
            memcpy(data, &model.pending[i].contents, fates[i] == TORN ? SECTOR_SIZE : BLOCK_SIZE);
        }
    }
    return true;
}

static bool note_copy(struct log *log, uint32_t home, uint32_t copy) {
    if (home >= FIRST_KEPT) {
        copies[home - FIRST_KEPT] = copy;
    }
    return true;
}

// Whether the block is filled with this number, after this cut and recovery.
static bool holds(uint32_t block, uint64_t number) {
    uint32_t source = copies[block] != 0 ? copies[block] : FIRST_KEPT + block;
    struct block found;
    read_after_cut(NULL, source, &found);
    return found.words[0] == number && found.words[BLOCK_SIZE / sizeof number - 1] == number;
}

static bool all_hold(uint32_t first, uint32_t end, const uint64_t *numbers) {
    for (uint32_t block = first; block < end; block++) {
        if (!holds(block, numbers[block])) {
            return false;
        }
    }
    return true;
}

static const char *write_name(const struct write *write) {
    if (write->block < HOMES) {
        return write->block < FIRST_DATA ? "a home" : "file data";
    }
    if (write->block < HOMES + JOURNAL_HEADERS) {
        return "a header of the log";
    }
    return write->contents.words[0] == JOURNAL_RECORD_MAGIC ? "a commit record" : "a log block";
}

// Fails the test, if it is checking this property, with a message that describes the cut.
static void report(enum property property, const char *rule, const char *what) {
    static const char *const verbs[] = {[LOST] = "loses", [KEPT] = "keeps", [TORN] = "tears"};
    if ((story.judged & property) == 0) {
        return;
    }

    // Each phrase, such as "loses a log block", is said only once.
    char cut[512] = "";
    for (int i = 0; i < model.pending_count; i++) {
        char phrase[64];
        snprintf(phrase, sizeof phrase, ", %s %s", verbs[fates[i]], write_name(&model.pending[i]));
        if (strstr(cut, phrase) == NULL) {
            memcpy(cut + strlen(cut), phrase, strlen(phrase) + 1);
        }
    }
    const char *when = story.returned ? "after" : "during";
    char found[sizeof cut + 200];
    snprintf(found, sizeof found, "a cut comes %s %s%s; then %s", when, story.calling, cut, what);
    story_fail(rule, found);
}

// Recovers from the cut that `fates` describes, and checks what is there.
static void judge_cut(void) {
    static struct log log = {.read = read_after_cut};
    memset(copies, 0, sizeof copies);
    if (model.journal.has_log) {
        if (log_open(&log, &model_super, FIRST_KEPT + DISK_BLOCKS) != LOG_OK) {
            report(SOUND, TASK_SAYS("fsck finds nothing to repair"),
                   "recovery finds a commit record whose log blocks are not what it says");
            return;
        }
        log_for_each(&log, note_copy);
    }
    bool is_new = all_hold(0, story.metadata_end, story.after);
    bool is_old = all_hold(0, story.metadata_end, story.before);
    if (!is_new && !is_old && model.journal.enabled) {
        report(SOUND, WHOLE_OR_ABSENT,
               "the metadata is neither as this commit nor as the last one left it");
    }
    for (uint32_t block = FIRST_DATA; block < story.next_data && is_new && !is_old; block++) {
        if (story.before[block] == 0 && !holds(block, story.after[block])) {
            report(ORDERED, TASK_SAYS("A file's new blocks hold their data"),
                   "a file has a new block that does not");
        }
    }
    if (story.returned && !(is_new && all_hold(FIRST_DATA, story.next_data, story.after))) {
        report(DURABLE, STILL_THERE, "a change is missing, though the call reported success");
    }
}

// Judges the cut in which one pending write has one fate, and all the others have another.
static void single_out(int write, enum fate its_fate, enum fate others_fate) {
    for (int i = 0; i < model.pending_count; i++) {
        fates[i] = i == write ? its_fate : others_fate;
    }
    judge_cut();
}

void cut_the_power(void) {
    if ((story.judged & GUARANTEES) == 0) {
        return;
    }
    int stride = model.pending_count <= FEW_WRITES ? 1 : (model.pending_count - 1) / SAMPLES;
    for (int write = model.pending_count - 1; write >= 0; write -= stride) {
        single_out(write, LOST, KEPT);
        single_out(write, KEPT, LOST);
        single_out(write, TORN, KEPT);
    }

    // Then some mixtures, the first of which loses every write. With two writes or fewer, the other
    // mixtures would only repeat the cuts above.
    uint32_t mixtures = model.pending_count > 2 ? RANDOM_CUTS : 1;
    for (uint32_t mixture = 0; mixture < mixtures; mixture++) {
        uint32_t bits = mixture * HASH_FACTOR;
        for (int i = 0; i < model.pending_count; i++) {
            fates[i] = ((bits >> (i % 32)) & 1) ? KEPT : LOST;
        }
        judge_cut();
    }
}
