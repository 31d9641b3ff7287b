// Stories of changes, commits and checkpoints, drawn from SEED. Before each flush and after each
// call, the power is cut in many ways, and the kernel's own recovery reads what is left.
//
// Group n fills each block that it changes with n. So a block says which group it is from.
#include <stdio.h>
#include <string.h>

#include "labs/powercuts/model.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define STORIES        6
#define GROUPS         24 // in each
#define FIRST_METADATA 8
#define FIRST_DATA     20
#define RANDOM_CUTS    8 // at each moment, besides those that single out one write

enum property { SOUND = 1, ORDERED = 2, DURABLE = 4, ALL = SOUND | ORDERED | DURABLE };
enum fate { LOST, KEPT, TORN };

static const struct super super = {.zones = HOMES, .journal_id = 1};

static struct story {
    enum property judged;
    const char *calling;
    uint64_t before[HOMES]; // as of the last commit that returned
    uint64_t after[HOMES];  // with the open group
    uint32_t next_data;     // the first block that no file has had
    bool returned;          // the call has reported success
} story;

static enum fate fates[PENDING_MAX];
static uint32_t copies[HOMES]; // where recovery takes each block from

static bool read_after_cut(void *disk, uint32_t block, void *data) {
    memcpy(data, &model.durable[block], BLOCK_SIZE);
    for (int i = 0; i < model.pending_count; i++) {
        if (model.pending[i].block == block && fates[i] != LOST) {
            memcpy(data, &model.pending[i].contents, fates[i] == TORN ? SECTOR_SIZE : BLOCK_SIZE);
        }
    }
    return true;
}

static bool note_copy(struct log *log, uint32_t home, uint32_t slot) {
    copies[home] = slot;
    return true;
}

static bool holds(uint32_t block, uint64_t number) {
    struct block found;
    read_after_cut(NULL, copies[block] != 0 ? copies[block] : block, &found);
    return found.words[0] == number && found.words[BLOCK_SIZE / sizeof number - 1] == number;
}

static bool all_hold(uint32_t first, uint32_t end, const uint64_t *numbers) {
    while (first < end && holds(first, numbers[first])) {
        first++;
    }
    return first == end;
}

static const char *write_name(const struct write *write) {
    if (write->block < HOMES) {
        return write->block < FIRST_DATA ? "a home" : "file data";
    }
    if (write->block < HOMES + JOURNAL_HEADERS) {
        return "a header of the log";
    }
    return write->contents.words[0] == JOURNAL_SEAL_MAGIC ? "a seal" : "a slot";
}

static void breach(enum property property, const char *what) {
    static const char *const verbs[] = {[LOST] = "loses", [KEPT] = "keeps", [TORN] = "tears"};
    char cut[512] = "";
    for (int i = 0; i < model.pending_count && (story.judged & property); i++) {
        char words[64];
        snprintf(words, sizeof words, ", %s %s", verbs[fates[i]], write_name(&model.pending[i]));
        if (strstr(cut, words) == NULL) {
            memcpy(cut + strlen(cut), words, strlen(words) + 1);
        }
    }
    if (story.judged & property) {
        fail_msg("a cut %s %s%s; then %s", story.returned ? "after" : "during", story.calling, cut,
                 what);
    }
}

static void judge_cut(void) {
    static struct log log = {.read = read_after_cut};
    memset(copies, 0, sizeof copies);
    if (model.journal.has_log) {
        if (log_open(&log, &super, DISK_BLOCKS) != LOG_OK) {
            breach(SOUND, "recovery finds a seal whose slots are not what it says");
            return;
        }
        log_for_each(&log, note_copy);
    }
    bool is_new = all_hold(FIRST_METADATA, FIRST_DATA, story.after);
    bool is_old = all_hold(FIRST_METADATA, FIRST_DATA, story.before);
    if (!is_new && !is_old && model.journal.enabled) {
        breach(SOUND, "the metadata is neither as this commit nor as the last one left it");
    }
    for (uint32_t block = FIRST_DATA; block < story.next_data && is_new && !is_old; block++) {
        if (story.before[block] == 0 && !holds(block, story.after[block])) {
            breach(ORDERED, "a file has a new block that does not hold its data");
        }
    }
    if (story.returned && !all_hold(FIRST_METADATA, story.next_data, story.after)) {
        breach(DURABLE, "a change is missing, though the call reported success");
    }
}

static void cut_the_power(void) {
    int count = model.pending_count;
    for (int odd = 0; odd < count; odd++) {
        for (int way = 0; way < 3; way++) { // it alone is lost, it alone is kept, or it is torn
            for (int i = 0; i < count; i++) {
                fates[i] = i == odd ? (enum fate)way : way == KEPT ? LOST : KEPT;
            }
            judge_cut();
        }
    }
    for (int cut = 0; cut < (count > 2 ? RANDOM_CUTS : 1); cut++) {
        for (int i = 0; i < count; i++) {
            fates[i] = (enum fate)(cut * 2654435761U >> (i % 32) & 1);
        }
        judge_cut();
    }
}

static void change(uint32_t block, uint64_t group) {
    story.after[block] = group;
    model_change(block, group, block < FIRST_DATA);
    if (chance_below(3) == 0) {
        model_evict(block);
    }
}

// Every fourth group changes only data that files have already.
static void make_changes(uint64_t group) {
    for (int i = group % 4 == 0 ? 0 : chance_between(1, 5); i > 0; i--) {
        change((uint32_t)chance_between(FIRST_METADATA, FIRST_DATA - 1), group);
    }
    for (int i = group % 4 == 0 ? 0 : chance_between(group == 1, 2); i > 0; i--) {
        change(story.next_data++, group);
    }
    if (group % 4 == 0 || chance_below(3) == 0) {
        change((uint32_t)chance_between(FIRST_DATA, (int)story.next_data - 1), group);
    }
}

// False if a transfer failed, after which the kernel would write no more.
static bool call(bool (*function)(struct journal *journal), const char *name) {
    story.calling = name;
    story.returned = false;
    story.returned = function(&model.journal);
    if (story.returned && model.failed != NULL) {
        fail_msg("%s should return false, since a %s failed", name, model.failed);
    }
    if (!story.returned && model.failed == NULL) {
        fail_msg("%s should return true, since nothing failed", name);
    }
    model_check_none_held();
    model.before_flush();
    memcpy(story.before, story.after, sizeof story.before);
    return story.returned;
}

static void begin(uint64_t number, enum property judged, bool has_log) {
    chance_start(number);
    model_init(&super, has_log);
    model.before_flush = cut_the_power;
    story = (struct story){.judged = judged, .next_data = FIRST_DATA};
}

static void checkpoint(void) {
    for (uint32_t block = FIRST_METADATA + chance_below(2); block < FIRST_DATA; block += 2) {
        model_evict(block);
    }
    if (call(commit_checkpoint, "commit_checkpoint") &&
        (model.journal.seal_slot != JOURNAL_HEADERS ||
         model.journal.next_slot != JOURNAL_HEADERS + 1)) {
        fail_msg("after commit_checkpoint the open group should be the first in the log");
    }
}

static void check_reads(void) {
    for (uint32_t block = FIRST_METADATA; block < story.next_data; block++) {
        model_evict(block);
        if (model_read(block) != story.after[block]) {
            fail_msg("after %s, block %u should read as it was last written", story.calling, block);
        }
    }
}

// Returns the most flushes that one commit took.
static int tell(enum property judged, bool has_log, bool checkpoints) {
    int most = 0;
    for (uint64_t number = 0; number < STORIES; number++) {
        begin(number, judged, has_log);
        for (uint64_t group = 1; group <= GROUPS; group++) {
            make_changes(group);
            model.flushes = 0;
            call(commit_group, "commit_group");
            most = model.flushes > most ? model.flushes : most;
            if (checkpoints && model.journal.seal_slot > JOURNAL_HEADERS && chance_below(3) == 0) {
                checkpoint();
            }
            check_reads();
        }
    }
    return most;
}

TEST(commits_are_whole_or_absent) {
    tell(SOUND, true, false);
}

TEST(commits_put_data_before_the_metadata_that_points_to_it) {
    tell(ORDERED, true, false);
}

TEST(commits_are_durable_when_they_return) {
    tell(DURABLE, true, false);
}

TEST(commits_are_durable_on_a_disk_with_no_journal) {
    tell(DURABLE, false, false);
}

TEST(commits_take_two_flushes_at_most) {
    int most = tell(0, true, false);
    if (most > 2) {
        fail_msg("commit_group should need 2 flushes, but took %d", most);
    }
}

TEST(checkpoints_lose_nothing) {
    tell(ALL, true, true);
}

TEST(checkpoints_and_commits_are_counted) {
    begin(0, 0, true);
    for (uint64_t group = 1; group <= 4; group++) {
        make_changes(group);
        call(commit_group, "commit_group");
    }
    checkpoint();
    struct bcstat total = {.commits = 10, .checkpoints = 20};
    commit_statistics(&total);
    assert_int_equal(total.commits, 14);
    assert_int_equal(total.checkpoints, 21);
}

// Tells one story again and again, with each transfer of its last two calls failing in turn.
static void fail_in_turn(uint64_t groups, bool checkpoints) {
    int turn = 0;
    do {
        begin(groups, ALL, true);
        for (uint64_t group = 1; group <= groups; group++) {
            make_changes(group);
            model.failing = group == groups ? model.transfers + ++turn : 0;
            if (call(commit_group, "commit_group") && group == groups && checkpoints) {
                checkpoint();
            }
        }
    } while (model.failed != NULL);
}

TEST(failures_in_a_commit_are_passed_on) {
    for (uint64_t groups = 1; groups <= 4; groups++) {
        fail_in_turn(groups, false);
    }
}

TEST(failures_in_a_checkpoint_are_passed_on) {
    fail_in_turn(3, true);
    fail_in_turn(6, true);
}
