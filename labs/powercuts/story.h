// What the host's tests of commit.c know of the story so far. story.c makes the changes and the
// calls, and cut.c cuts the power.
//
// Transaction n fills each block that it changes with n. So a block says which one it is from.
#pragma once

#include "labs/powercuts/model.h"
#include "labs/runner/scenario.h"

// The blocks below this one are metadata, and the rest are file data.
#define FIRST_DATA 300

#define WHOLE_OR_ABSENT TASK_SAYS("Each change to names is there whole or not at all")
#define STILL_THERE     TASK_SAYS("What fsync, sync or O_SYNC acknowledged is there")

// What a test checks. The first three are checked after each cut.
enum property {
    SOUND = 1,
    ORDERED = 2,
    DURABLE = 4,
    COUNTED = 8,
    THRIFTY = 16,
    GUARANTEES = SOUND | ORDERED | DURABLE,
};

extern struct story {
    enum property judged;
    uint64_t transaction;   // the number of the last one that was begun
    uint64_t checkpoints;   // how many there have been
    const char *calling;    // the name of the function under test
    bool returned;          // the call has reported success
    uint64_t before[HOMES]; // each block's number, as of the last commit that returned
    uint64_t after[HOMES];  // the same, with the changes of the open transaction
    uint32_t metadata_end;  // no block of metadata from here on has been changed
    uint32_t next_data;     // the first block that no file has had
} story;

// Fails the test, with the rule that was broken, what was found, and the story.
_Noreturn void story_fail(const char *rule, const char *found);

// Judges many of the ways in which a cut at this moment could leave the disk.
void cut_the_power(void);
