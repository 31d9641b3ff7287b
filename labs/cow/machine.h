// What lies under the lab's files on the host: page frames, reservations, swap slots, the region
// table and the TLB. Each has the interface of the kernel's own, but fails the test at a misuse.
//
// A test can make any call fail that may fail in the kernel. Every call that may sleep releases
// memory_lock and takes it again, and a test can run other processes at that moment.
#pragma once

#include "labs/runner/scenario.h"
#include "mm/space.h"

#define FRAMES_MAX 4096
#define SLOTS_MAX  1024

// The rules that both the machine and the model look after.
#define RULE_CONTENTS                                                                              \
    TASK_SAYS("A page keeps its contents until somebody stores into it, and a store in a private " \
              "region is seen by no other process")
#define RULE_PAGE_REFERENCES TASK_SAYS("A page has one reference for each entry that stands for it")
#define RULE_SLOT_REFERENCES TASK_SAYS("A swap slot has one reference for each entry that names it")
#define RULE_LOCK            TASK_SAYS("Hold memory_lock while you work on entries")
#define RULE_RESERVATIONS                                                                          \
    TASK_SAYS("Whoever makes such an entry reserves the page, and space_release_page gives the "   \
              "reservation up")

// The call into the kernel that is under way.
struct kernel_call {
    int pid;                 // of the process that makes it
    enum reserve_mode mode;  // with which it should reserve pages
    int failing_request;     // counts down at each request that may fail; the one at 1 does
    const char *failed_name; // the function that was made to fail, or NULL
    int failed_error;        // what a fault should then return
    const pte_t *entry;      // of the page whose fault is being handled, or NULL
    pte_t entry_at_unlock;   // what that held when memory_lock was last released
    int pages_allocated;     // not counting page tables, or the pages of files
    int pages_unused;        // those of them that were freed with nothing written into them
    bool entry_was_cleared;  // others have set one of its entries to 0 during the call
};

extern struct kernel_call kernel_call;

// How many references each frame and each slot has. Only the first few have ever been used.
extern int frame_references[FRAMES_MAX];
extern int frames_used;
extern int slot_references[SLOTS_MAX];
extern int slots_used;

extern int regions_in_use;
extern int sleep_locks_held;

// Returns the number of the frame at an address, or -1 if no frame starts there.
int frame_at(const void *page);

// Returns the number of the slot that an entry names, or -1 if it names none.
int slot_named(pte_t pte);

bool frame_is_table(int frame);
uint8_t *slot_bytes(int slot);

// Returns a page with one reference. It neither sleeps nor fails.
void *take_frame(void);

// Lets other processes run, as a sleep does. `function` is the one that sleeps.
void may_sleep(const char *function);

// Returns whether this request is the one that the test wants to fail.
bool must_fail(const char *function, int error);

// As scenario_fail, for a mistake that is found in the middle of a call. The grader adds its line.
_Noreturn void misuse(const char *rule, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

// Fails the test unless memory_lock is held.
void require_lock(const char *function);
