// One call of the cache, made by a simulated process. The process keeps what the call leaves it
// holding, and is idle again once the call has returned.
#pragma once

#include "bio/bio.h"

enum call_kind {
    CALL_GETBLK,
    CALL_BRELSE,
    CALL_BREAD,
    CALL_BREADA,
    CALL_BREADA_GUARDED,
    CALL_READ_AHEAD,
    CALL_BWRITE,
    CALL_BWRITE_ASYNC,
    CALL_BDWRITE,
    CALL_BSYNC,
    CALL_BFORGET,
    CALL_BKEEP,
    CALL_BUNKEEP,
    CALL_RETURN_TO_USER,
};

struct call {
    enum call_kind kind;
    int dev;
    uint32_t block;
    uint32_t ahead;
    struct buf *bp; // the argument, or the result
    int status;     // the result of bwrite or bkeep
};

// Makes an idle process ready to make the call. sim_step or sim_run then runs it.
void call_begin(int pid, struct call call);

// The process's latest call, with its results once the process is idle.
const struct call *call_of(int pid);

const char *call_name(enum call_kind kind);
