// Processes and locks on the host, for the file system's code to run in.
//
// A test runs as process 0, and nothing interrupts it. To try a race, it starts other processes.
// One of those can be held up wherever the real kernel could run another: see may_switch.
#pragma once

#include "core/task.h"
#include "fs/inode/inode.h"
#include "labs/runner/scenario.h"
#include "sim/chance.h"

#define RIVALS_MAX 3 // processes besides the test's own
#define PROCESSES  (1 + RIVALS_MAX)
#define TEXT_BYTES 200

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

#define PASS_ERRORS_ON TASK_SAYS("If a function that you call fails, pass its error on")

struct process {
    int number;
    char call[TEXT_BYTES]; // the call that it is in, as a message shows it
    int sleeps;            // how often that call has done something that may sleep

    // What it holds.
    int inodes_locked;
    struct volume *inodes_are_on;
    struct volume *directory_lock_of;
    struct buf *buffer;
    struct journal *operation;

    bool is_finished;
    const void *waits_for; // a lock or a block; NULL if it is ready to run
};

extern struct process *running;

// Fails the test. The message has the rule, unless that is NULL, then the running process's call,
// and then these words.
_Noreturn void broken(const char *rule, const char *format, ...) PRINTF_LIKE(2);

#define CHECK(condition, rule, ...) ((condition) ? (void)0 : broken(rule, __VA_ARGS__))

// The running process is about to do something, such as "locks an inode", that may sleep. Another
// process may run first.
void may_sleep(const char *doing);

// Lets the others run until one of them calls wake_waiters with this event.
void wait_for(const void *event);
void wake_waiters(const void *event);

// Runs `body` in processes 1 to `count`, until it has returned in all. If `hold_up_at` is 0, the
// schedule is drawn from the seed. Otherwise process 1 is held up at that one of its chances to
// switch, and goes on only when the others have finished or must wait for it.
void run_together(int count, void (*body)(void), int hold_up_at);

// Runs `body` in process 1, which is held up whenever it is about to take a spinlock. Each time, up
// to `times` in all, process 2 runs `interruption`.
void run_interrupted(void (*body)(void), void (*interruption)(void), int times);

// Every process starts as the superuser.
void set_user(uid_t uid);

// Moves the time of day on by a second.
void tick(void);

// Such as "0" or "-ENOENT". The text lasts for one more call.
const char *result_in_words(int result);
