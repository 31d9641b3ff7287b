// The host's tests of commit.c. A story is a random series of changes, commits and checkpoints,
// drawn from SEED. Before each flush and after each call, cut.c cuts the power.
#include "labs/powercuts/story.h"

#include <stdio.h>
#include <string.h>

#include "sim/chance.h"
#include "tests/host/test.h"

#define STORIES      6
#define TRANSACTIONS 16 // in each story

#define GOES_ON_WORKING                                                                            \
    TASK_SAYS("What the two functions and their helpers do now must go on working")
#define RETURN_FALSE TASK_SAYS("If a read, a write or a flush fails, return false")

struct story story;

// What the running test wants of its stories.
static struct plan {
    enum property judged;
    enum disk_kind disk;
    bool checkpoints;
    bool failures; // one story is run many times over, so its steps are not told as they come
} plan;

// The changes of one transaction, as numbers of blocks.
struct changes {
    int metadata;
    int new_data;
    int old_data;
    int first_metadata; // the others follow it
};

void story_fail(const char *rule, const char *found) {
    if (plan.failures) {
        scenario_tell("the commits are made up to number %ju%s", (uintmax_t)story.transaction,
                      story.checkpoints > 0 ? ", and then a checkpoint" : "");
    }
    if (model.failed != NULL) {
        scenario_tell("in the last call, a %s fails", model.failed);
    }
    scenario_fail(rule, "%s", found);
}

// The calls, and what is checked after each.

static _Noreturn void call_fails(const char *rule, const char *what) {
    char found[200];
    snprintf(found, sizeof found, "%s %s", story.calling, what);
    story_fail(rule, found);
}

// Whether the running kernel reads these numbers in these blocks, from the disk.
static bool all_read_as(uint32_t first, uint32_t end, const uint64_t *numbers) {
    for (uint32_t block = first; block < end; block++) {
        model_evict(block);
        if (model_read(block) != numbers[block]) {
            return false;
        }
    }
    return true;
}

static void check_reads(void) {
    if (!all_read_as(0, story.metadata_end, story.after) ||
        !all_read_as(FIRST_DATA, story.next_data, story.after)) {
        call_fails(GOES_ON_WORKING, "leaves a block that does not read as it was last written");
    }
}

// After a failure the kernel goes back to the last commit, and may still read the disk. A commit
// that failed late may count as made.
static void check_reads_after_failure(void) {
    model_roll_back();
    if (model.journal.enabled && !all_read_as(0, story.metadata_end, story.before) &&
        !all_read_as(0, story.metadata_end, story.after)) {
        call_fails(STILL_THERE, "fails after it has changed the journal's table or positions, so "
                                "that the kernel no longer reads what was committed");
    }
}

static void check_counts(void) {
    struct bcstat total = {.commits = 10, .checkpoints = 20};
    commit_statistics(&total);
    if (total.commits != 10 + story.transaction || total.checkpoints != 20 + story.checkpoints) {
        scenario_fail(GOES_ON_WORKING,
                      "the counts are of %jd commits and %jd checkpoints, in place of %ju and %ju",
                      (intmax_t)(total.commits - 10), (intmax_t)(total.checkpoints - 20),
                      (uintmax_t)story.transaction, (uintmax_t)story.checkpoints);
    }
}

// Calls the function under test, checks its result, and then cuts the power. Returns false if a
// transfer failed, after which the kernel would write no more.
static bool call(bool (*function)(struct journal *journal), const char *name) {
    story.calling = name;
    story.returned = false;
    story.returned = function(&model.journal);
    if (story.returned && model.failed != NULL) {
        call_fails(RETURN_FALSE, "returns true");
    }
    if (!story.returned && model.failed == NULL) {
        call_fails(GOES_ON_WORKING, "returns false, though nothing failed");
    }
    model_check_none_held();
    cut_the_power();
    if (!story.returned) {
        check_reads_after_failure();
        return false;
    }
    if (story.judged & COUNTED) {
        check_counts();
    }
    memcpy(story.before, story.after, sizeof story.before);
    return true;
}

static bool commit(void) {
    model.flushes = 0;
    bool committed = call(commit_transaction, "commit_transaction");
    if ((story.judged & THRIFTY) && model.flushes > 2) {
        scenario_fail(TASK_SAYS("A commit may flush twice at most"), "this one flushes %d times",
                      model.flushes);
    }
    return committed;
}

static void checkpoint(void) {
    if (!plan.failures) {
        scenario_tell("a checkpoint");
    }

    // Half of the metadata leaves the cache, so the checkpoint must read it from the log.
    for (uint32_t block = (uint32_t)chance_below(2); block < story.metadata_end; block += 2) {
        model_evict(block);
    }
    story.checkpoints++;
    if (call(commit_checkpoint, "commit_checkpoint") &&
        (model.journal.record_position != JOURNAL_HEADERS ||
         model.journal.next_position != JOURNAL_HEADERS + 1)) {
        call_fails(GOES_ON_WORKING, "does not open a transaction at the start of the log");
    }
}

// The changes.

// Changes a block. One time in three, the cache then writes it out, as scenario 3 of getblk might.
static void change(uint32_t block) {
    story.after[block] = story.transaction;
    if (block < FIRST_DATA && block >= story.metadata_end) {
        story.metadata_end = block + 1;
    }
    model_change(block, story.transaction, block < FIRST_DATA);
    if (chance_below(3) == 0) {
        model_evict(block);
    }
}

static void make_changes(struct changes changes) {
    story.transaction++;
    if (story.next_data == FIRST_DATA) {
        changes.old_data = 0;
    }
    if (!plan.failures) {
        scenario_tell("a commit of %d blocks of metadata, %d new of data and %d overwritten",
                      changes.metadata, changes.new_data, changes.old_data);
    }
    for (int i = 0; i < changes.metadata; i++) {
        change((uint32_t)(changes.first_metadata + i));
    }
    for (int i = 0; i < changes.old_data; i++) {
        change((uint32_t)chance_between(FIRST_DATA, (int)story.next_data - 1));
    }
    for (int i = 0; i < changes.new_data; i++) {
        change(story.next_data);
        story.next_data++;
    }
}

// These keep to a dozen blocks of metadata, so that transactions often change the same ones.
static struct changes draw_usual_changes(void) {
    struct changes changes = {.metadata = chance_between(1, 5)};
    changes.first_metadata = chance_below(8);
    changes.new_data = chance_between(0, 2);
    changes.old_data = chance_below(3) == 0 ? 1 : 0;
    return changes;
}

// The stories.

// The log's sequence numbers are about to outgrow 8, 16 or 32 bits.
static void begin_story(int number) {
    static const uint64_t earlier[] = {0, UINT8_MAX - 3, UINT16_MAX - 3, UINT32_MAX - 3};
    uint64_t transactions = earlier[number % 4];
    model_init(plan.disk, transactions);
    model.before_flush = cut_the_power;
    story = (struct story){.judged = plan.judged, .next_data = FIRST_DATA};
    if (plan.failures) {
        return;
    }
    if (plan.disk == JOURNAL_ON) {
        scenario_tell("a disk that has had %ju commits", (uintmax_t)transactions);
    } else {
        scenario_tell("%s", plan.disk == NO_JOURNAL ? "a disk with no journal" : "journal=off");
    }
}

// Some transactions only overwrite data, and a few change nothing at all.
static void take_small_step(void) {
    struct changes changes = draw_usual_changes();
    if (chance_below(4) == 0) {
        changes = (struct changes){.old_data = chance_below(3)};
    }
    make_changes(changes);
    commit();
    if (plan.checkpoints && model.journal.record_position > JOURNAL_HEADERS &&
        chance_below(3) == 0) {
        checkpoint();
    }
    check_reads();
}

// The largest transaction that there can be, and others that take the log past position 256.
static void run_large_story(int number) {
    begin_story(number);
    const int most = JOURNAL_TRANSACTION_MAX;
    make_changes((struct changes){.metadata = most, .new_data = chance_between(70, 140)});
    commit();
    make_changes((struct changes){.metadata = 1, .old_data = chance_between(40, 70)});
    commit();
    make_changes((struct changes){.metadata = FIRST_DATA - most, .first_metadata = most});
    commit();
    if (plan.checkpoints) {
        checkpoint();
    }
    check_reads();
}

static void run_stories(struct plan wanted) {
    plan = wanted;
    scenarios_run((struct scenarios){STORIES, TRANSACTIONS, begin_story, take_small_step, NULL});
    scenarios_run((struct scenarios){.count = 1, .begin = run_large_story});
}

TEST(commits_are_whole_or_absent) {
    run_stories((struct plan){.judged = SOUND});
}

TEST(commits_put_data_before_the_metadata_that_points_to_it) {
    run_stories((struct plan){.judged = ORDERED});
}

TEST(commits_are_durable_when_they_return) {
    run_stories((struct plan){.judged = DURABLE});
}

TEST(commits_are_durable_on_a_disk_with_no_journal) {
    run_stories((struct plan){.judged = DURABLE, .disk = NO_JOURNAL});
}

TEST(commits_are_durable_with_the_journal_turned_off) {
    run_stories((struct plan){.judged = DURABLE, .disk = JOURNAL_OFF_AT_BOOT});
}

TEST(commits_take_two_flushes_at_most) {
    run_stories((struct plan){.judged = THRIFTY});
}

TEST(checkpoints_lose_nothing) {
    run_stories((struct plan){.judged = GUARANTEES, .checkpoints = true});
}

TEST(checkpoints_and_commits_are_counted) {
    run_stories((struct plan){.judged = COUNTED, .checkpoints = true});
}

// Runs one story again and again. The first time, the first transfer of its last commit fails; the
// next time, the second; and so on, into the checkpoint if there is one, until none is left to
// fail.
static void fail_in_turn(int transactions, enum disk_kind disk, bool checkpoints) {
    plan = (struct plan){.disk = disk, .failures = true};
    int turn = 0;
    do {
        turn++;
        chance_start((uint64_t)transactions);
        begin_story(transactions);
        for (int i = 1; i < transactions; i++) {
            struct changes changes = draw_usual_changes();
            changes.new_data = 1;
            make_changes(changes);
            commit();
        }

        // The last transaction of the story that has four only overwrites data.
        make_changes(transactions == 4 ? (struct changes){.old_data = 2} : draw_usual_changes());
        story.judged = disk == JOURNAL_ON ? GUARANTEES : DURABLE;
        model.failing = model.transfers + turn;
        if (commit() && checkpoints) {
            checkpoint();
        }
    } while (model.failed != NULL);
}

TEST(failures_in_a_commit_are_passed_on) {
    for (int transactions = 1; transactions <= 4; transactions++) {
        fail_in_turn(transactions, JOURNAL_ON, false);
        fail_in_turn(transactions, NO_JOURNAL, false);
    }
}

TEST(failures_in_a_checkpoint_are_passed_on) {
    fail_in_turn(1, JOURNAL_ON, true);
    fail_in_turn(3, JOURNAL_ON, true);
    fail_in_turn(6, JOURNAL_ON, true);
}
