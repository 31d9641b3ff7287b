// Each of these calls a function of kernel/proc/signal.c as the running process, and fails the
// test unless it does what the task says.
#pragma once

#include "labs/switch/model.h"

#define FRAME_MAX 8192 // no test has a larger frame, and no answer is likely to

// Whether masks are judged. Steps 6 and 7 do not need them yet.
extern bool judge_masks;

// What a program must get back when a handler returns: Bach's "context layer".
struct layer {
    uint64_t x[32]; // the pc, and x1 to x31
    struct float_registers floats;
    signal_set mask;
    bool restarts;       // a system call is to start again
    bool had_saved_mask; // the signal ended a call such as sigsuspend
    uintptr_t frame;     // the sp with which the handler began
};

// Returns the signal.
int judge_issig(void);

void judge_push(const uint8_t *frame, size_t size);
void judge_read(size_t size);

// Fills in the layer, unless the process dies.
void judge_psig(int signal, struct layer *layer);

// The program's sp is the caller's to set. `layer` is NULL if there is no true frame there.
void judge_return(const struct layer *layer);

// Returns a set as text, such as "{2, 15}". The text lasts for the next three calls.
const char *set_text(signal_set set);
