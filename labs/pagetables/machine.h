// The rest of the kernel, as your files see it in the host's tests: page frames, address spaces and
// the TLB. Each count is kept twice: as it is, and as the task says that it should be.
#pragma once

#include "labs/runner/scenario.h"
#include "mm/space.h"

#define SPACES 3

// What each byte of a frame holds once the frame has been freed.
#define FREED_BYTE 0x55

#define NOTHING_ELSE TASK_SAYS("A function changes only what its step says")
#define LOCK_RULE    TASK_SAYS("The others are called with memory_lock held, and must leave it so")

// The space that the tests are working on. It is one of the first SPACES of `spaces`.
extern struct space *current;

// Makes the running process run in that space.
void run_in(struct space *running);

// Each of these is done by the test, so it changes both counts.
void *frame_take(void);
void frame_share(void *page);
void frame_release(void *page);

// Notes that the student's code should give up one reference to a frame.
void frame_expect_release(void *page);

// If page_alloc_wired_locked gave this page in the present call, notes that it should stay in use,
// and returns true. It does so once for each page.
bool frame_accept_as_table(void *page);

// The frame's number, as an entry has it.
uint64_t frame_number(const void *page);

// What page_alloc_wired_locked and page_may_wire will do. call_begin sets no limits.
struct allocator {
    long pages_left;        // after so many, page_alloc_wired_locked fails
    long may_wire;          // page_may_wire refuses any more than this
    enum reserve_mode mode; // that the caller should pass
    const char *mode_rule;  // the sentence that says so
    long pages_given;       // in the present call
};
extern struct allocator allocator;

// What current->resident should be, for each space.
extern uint64_t expected_resident[SPACES];

// Whether the present call has invalidated the TLB for each space.
extern bool tlb_invalidated[SPACES];

// Comes just before a call of the student's code, which may then take so many steps. If it takes
// more, it has broken `speed_rule`, which may be NULL.
void call_begin(bool with_lock, long steps, const char *speed_rule);

// Comes after the call. It fails the test if the lock is not as it was, or a count is wrong.
void call_end(void);

// Each fails the test, by this rule, if its counts are wrong.
void expect_references(const char *rule);
void expect_resident(const char *rule);
void expect_freed_frames_untouched(const char *rule);

// As scenario_fail, while the student's code is running. The message also names the student's line.
_Noreturn void fail_in_call(const char *rule, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
