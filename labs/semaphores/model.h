// Processes on the host, for kernel/proc/semaphore.c to run in. Which of them runs next is drawn
// from the seed, whenever one takes a lock while it holds none.
#pragma once

#include <stdbool.h>

#include "abi/limits.h"
#include "proc/semaphore.h"

#define PROCESSES PROC_MAX
#define ASLEEP    (-1000) // in place of a result, for a call that has not returned

struct call {
    enum { CALL_GET, CALL_CONTROL, CALL_OPERATE, CALL_EXIT } kind;
    int arg[4];
    struct sembuf ops[SEM_OPS_MAX];
    size_t count;
};

// Gives a process a call to make, which it does when it next runs.
void begin(int process, struct call call);

// Runs processes until all have returned or sleep.
void settle(void);

// Of the process's last call.
int result_of(int process);

// Such as "7", "-EINVAL" or "a sleep". The text lasts for one more call.
const char *result_in_words(int result);

// begin, settle and result_of, in turn.
int run(int process, struct call call);

// Every process starts as the superuser.
void set_user(int process, uid_t uid);

// The signal waits until the process's call returns.
void send_signal(int process);

// Wakes a sleeper for no reason, which any caller of sleep must expect.
void disturb(int process);

// A process that is delayed gets no turn, even if it is woken, as if the harts were busy.
void set_delayed(int process, bool is_delayed);
