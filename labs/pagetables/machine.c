// Page frames, address spaces and the TLB for the host's tests. See machine.h. Spinlocks and panic
// are in labs/runner/bare/.
#include "labs/pagetables/machine.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "labs/pagetables/ram.h"
#include "labs/pagetables/tree.h"
#include "labs/runner/bare/bare.h"
#include "labs/runner/runner.h"
#include "mm/tlb.h"
#include "sim/crash.h"
#include "tests/host/test.h"

#define FRAMES 2048
#define FRAME_STRIDE                                                                               \
    611 // between one frame that is taken and the next, so that none are neighbours

#define TABLE_RULE TASK_SAYS("Get each new table from page_alloc_wired_locked")

struct frame {
    long references;
    long expected;   // what `references` should be
    bool just_given; // by page_alloc_wired_locked, in the present call
    bool just_freed; // in the present call
};

static uint8_t *ram;
static struct frame frames[FRAMES];

// About the present call.
static bool called_with_lock;
static const char *rule_on_speed;

struct space *current;
struct allocator allocator;
uint64_t expected_resident[SPACES];
bool tlb_invalidated[SPACES];

// The kernel's own variables.
struct spinlock memory_lock = {.name = "memory"};
struct space spaces[PROC_MAX];
struct space *running_in[PROC_MAX];
pte_t kernel_page_table[PTES_PER_TABLE];

static struct task task = {.slot = SPACES};
static struct processor processor = {.task = &task};

struct hart *this_hart(void) {
    return &processor.hart;
}

void run_in(struct space *running) {
    running_in[task.slot] = running;
}

void fail_in_call(const char *rule, const char *format, ...) {
    char found[300];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(found, sizeof found, format, arguments);
    va_end(arguments);
    crash_record(found);
    scenario_fail(rule, "%s", found);
}

uint64_t stack_to_physical(uintptr_t address) {
    fail_in_call(NULL, "0x%lx is taken for the kernel's address of a page, but is none", address);
}

// Frames.

static struct frame *frame_in_use(const void *page, const char *function) {
    uintptr_t offset = (uintptr_t)page - (uintptr_t)ram;
    if (offset >= FRAMES * PAGE_SIZE || offset % PAGE_SIZE != 0) {
        fail_in_call(NULL, "%s is given %p, which is not the kernel's address of a frame", function,
                     page);
    }
    struct frame *frame = &frames[offset / PAGE_SIZE];
    if (frame->references == 0) {
        fail_in_call(NULL, "%s is given frame 0x%lx, which is free already", function,
                     frame_number(page));
    }
    return frame;
}

uint64_t frame_number(const void *page) {
    return kernel_to_physical(page) / PAGE_SIZE;
}

// Returns a page of zeros that has one reference. Those that were freed are used again last.
static void *take_free_frame(void) {
    static size_t index;
    for (int tried = 0; tried < FRAMES; tried++) {
        index = (index + FRAME_STRIDE) % FRAMES;
        if (frames[index].references == 0 && frames[index].expected == 0) {
            frames[index] = (struct frame){.references = 1};
            return memset(ram + index * PAGE_SIZE, 0, PAGE_SIZE);
        }
    }
    fail_in_call(NULL, "all the %d frames of the test are in use", FRAMES);
}

static void drop_reference(void *page, const char *function) {
    struct frame *frame = frame_in_use(page, function);
    frame->references--;
    if (frame->references == 0) {
        frame->just_freed = true;
        memset(page, FREED_BYTE, PAGE_SIZE);
    }
}

void *frame_take(void) {
    void *page = take_free_frame();
    frame_in_use(page, __func__)->expected = 1;
    return page;
}

void frame_share(void *page) {
    struct frame *frame = frame_in_use(page, __func__);
    frame->references++;
    frame->expected++;
}

void frame_expect_release(void *page) {
    frame_in_use(page, __func__)->expected--;
}

void frame_release(void *page) {
    frame_expect_release(page);
    drop_reference(page, __func__);
}

bool frame_accept_as_table(void *page) {
    size_t index = ((uintptr_t)page - (uintptr_t)ram) / PAGE_SIZE;
    if (index >= FRAMES || !frames[index].just_given || frames[index].references == 0) {
        return false;
    }
    frames[index].just_given = false;
    frames[index].expected = 1;
    return true;
}

// The functions of core/page.h and mm/tlb.h.

static void require_lock(const char *function) {
    if (!spin_held(&memory_lock)) {
        fail_in_call(LOCK_RULE, "%s is called without that lock", function);
    }
}

void *page_alloc_wired_locked(enum reserve_mode mode) {
    require_lock(__func__);
    if (allocator.mode_rule == NULL) {
        fail_in_call(NOTHING_ELSE, "this one allocates a page");
    }
    if (mode != allocator.mode) {
        fail_in_call(allocator.mode_rule, "page_alloc_wired_locked is given another mode");
    }
    if (allocator.pages_left == 0) {
        return NULL;
    }
    allocator.pages_left--;
    allocator.pages_given++;
    void *page = take_free_frame();
    frame_in_use(page, __func__)->just_given = true;
    return page;
}

void *page_alloc(void) {
    fail_in_call(TABLE_RULE, "page_alloc is called, whose page is neither wired nor cleared");
}

void *page_alloc_wired(void) {
    fail_in_call(TABLE_RULE, "page_alloc_wired is called, which takes memory_lock a second time");
}

bool page_may_wire(uint64_t pages) {
    require_lock(__func__);
    return allocator.may_wire >= 0 && pages <= (uint64_t)allocator.may_wire;
}

void page_dup(void *page) {
    require_lock(__func__);
    frame_in_use(page, __func__)->references++;
}

void page_release_locked(void *page) {
    require_lock(__func__);
    drop_reference(page, __func__);
}

void page_release(void *page) {
    spin_lock(&memory_lock);
    drop_reference(page, __func__);
    spin_unlock(&memory_lock);
}

void tlb_invalidate(struct space *space) {
    require_lock(__func__);
    if (space < spaces || space >= spaces + SPACES) {
        fail_in_call(NULL, "tlb_invalidate is given %p, which is no space", (void *)space);
    }
    tlb_invalidated[space - spaces] = true;
}

void tlb_shootdown(struct space *space) {
    tlb_invalidate(space);
}

// Judging a call.

void expect_references(const char *rule) {
    for (size_t i = 0; i < FRAMES; i++) {
        const struct frame *frame = &frames[i];
        if (frame->references == frame->expected) {
            continue;
        }
        uint64_t number = frame_number(ram + i * PAGE_SIZE);
        if (frame->just_given) {
            scenario_fail(rule, "frame 0x%lx was allocated, and is neither in the tree nor free",
                          number);
        }
        scenario_fail(rule, "the count of references to frame 0x%lx is %ld, and should be %ld",
                      number, frame->references, frame->expected);
    }
}

void expect_resident(const char *rule) {
    for (int i = 0; i < SPACES; i++) {
        if (spaces[i].resident != expected_resident[i]) {
            scenario_fail(rule, "`resident` of %s space is %ld, and should be %ld",
                          &spaces[i] == current ? "the" : "another", (long)spaces[i].resident,
                          (long)expected_resident[i]);
        }
    }
}

void expect_freed_frames_untouched(const char *rule) {
    for (size_t i = 0; i < FRAMES; i++) {
        if (!frames[i].just_freed) {
            continue;
        }
        // All the bytes are alike if the page equals itself, shifted by one.
        const uint8_t *page = ram + i * PAGE_SIZE;
        if (page[0] != FREED_BYTE || memcmp(page, page + 1, PAGE_SIZE - 1) != 0) {
            scenario_fail(rule, "frame 0x%lx was written after it was freed", frame_number(page));
        }
    }
}

void call_begin(bool with_lock, long steps, const char *speed_rule) {
    for (size_t i = 0; i < FRAMES; i++) {
        frames[i].just_given = false;
        frames[i].just_freed = false;
    }
    memset(tlb_invalidated, 0, sizeof tlb_invalidated);
    allocator = (struct allocator){.pages_left = LONG_MAX, .may_wire = LONG_MAX};
    called_with_lock = with_lock;
    rule_on_speed = speed_rule;
    if (with_lock) {
        spin_lock(&memory_lock);
    }
    bare_allow(steps);
}

void call_end(void) {
    if (called_with_lock && !spin_held(&memory_lock)) {
        scenario_fail(LOCK_RULE, "this one has released it");
    }
    if (called_with_lock) {
        spin_unlock(&memory_lock);
    }
    if (bare_locks_held() != 0) {
        scenario_fail(NOTHING_ELSE, "this one returns with a spinlock that it has taken");
    }
    expect_entries(NOTHING_ELSE);
    expect_references(NOTHING_ELSE);
    expect_resident(NOTHING_ELSE);
    expect_freed_frames_untouched(NOTHING_ELSE);
}

// Adds the steps of the scenario to a failure that labs/runner/bare/ has found.
static void report_failure(const char *message) {
    if (rule_on_speed != NULL && strstr(message, "runs on and on") != NULL) {
        fail_in_call(rule_on_speed, "the call takes far too many steps, or never ends");
    }
    scenario_fail(NULL, "%s", message);
}

void runner_prepare(void) {
    ram = ram_create(FRAMES * PAGE_SIZE);
    bare_on_failure = report_failure;
    for (int i = 0; i < SPACES; i++) {
        current = &spaces[i];
        tree_create();
    }
    tree_use(0);
}
