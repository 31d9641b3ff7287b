// What namei, link and unlink should give, worked out from the model as it is at this moment.
#pragma once

#include "fs/name/namei.h"
#include "labs/inodes/model.h"

#define OUTCOMES_MAX 24

// One thing that a call may rightly do.
struct outcome {
    int result;
    const char *rule; // the sentence of the task that has most to do with it

    // What namei gives if it succeeds.
    struct model_file *file;
    struct model_file *directory;
    char name[NAME_MAX + 1];
    bool slash_follows;
};

struct outcomes {
    int count;
    struct outcome list[OUTCOMES_MAX];
};

// A call's arguments, as the model sees them.
struct question {
    enum { CALL_NONE, CALL_NAMEI, CALL_LINK, CALL_UNLINK, CALL_RMDIR } kind;
    uid_t user;
    struct model_file *directory; // where namei starts, or where the name is added or removed
    const char *path;             // only one name, for all but namei
    bool slash_follows;           // that name

    struct model_file *root; // for namei
    enum namei_mode mode;    // for namei
    struct model_file *file; // for link
};

// Adds all that the call may do to *outcomes, but for those that are there already. That is either
// a success, or every error that applies.
void add_outcomes(const struct question *question, struct outcomes *outcomes);
