// The model of the task: which pages each process has, and what it should find in them.
//
// Process 1 is there from the start, and a test gives it regions before it forks. A process's pid
// is the index of its space. The pages of all the regions are numbered together, in order of
// address, so `heap + 2` is page 2 of the region for which add_region returned `heap`.
#pragma once

#include "labs/cow/files.h"
#include "labs/cow/machine.h"

#define PAGES_MAX 1500

// The kinds of region, in the order in which the steps of the task need them.
enum kind {
    HEAP,         // zeros, to read and write
    CONSTANTS,    // zeros, only to read
    CODE,         // zeros, with every right
    TEXT,         // a file, to read and execute
    DATA,         // a file, privately; it ends in the middle of the second page, and zeros follow
    SHIFTED_DATA, // as DATA, but it does not start on a page boundary of the file
    EARLY_DATA,   // as DATA, but it starts before the file does, at a negative offset
    SHARED_FILE,
    SEGMENT,
    STACK,        // as HEAP, but not reserved
    STACK_TOP,    // as STACK, but reserved all the same
    LAZY_DATA,    // as DATA, but not reserved
    LAZY_FILE,    // a file, privately and all the way, but not reserved
    SHIFTED_TEXT, // as TEXT, but not on a page boundary, so its pages are private
};

// What is fixed about a page.
struct page {
    char name[32];
    enum kind kind;
    uintptr_t address;
    bool is_shared;         // its region is
    struct host_file *file; // or NULL
    struct segment *segment;
    off_t offset;         // in the file or the segment
    bool is_whole;        // it is just one page of the file
    uint8_t *first_bytes; // what it holds before any store; if it is shared, what it holds now
};

// A page as one process should see it.
struct view {
    bool is_mapped;
    pte_t rights;
    uint8_t *bytes; // NULL while they are the page's first_bytes
};

enum process_state { UNUSED, IDLE, IN_CALL, EXITED };

extern struct page pages[PAGES_MAX];
extern int page_count;
extern struct view views[PROC_MAX][PAGES_MAX];
extern enum process_state states[PROC_MAX];

// Gives process 1 a region above all its others, and returns the number of its first page.
int add_region(enum kind kind, int count);

// As add_region, at a chosen address. The region has `stride` pages for each that the test can use.
int add_region_at(enum kind kind, int count, uintptr_t start, uint64_t stride);

// As add_region for DATA, with a chosen `offset` and `limit` (see struct region).
int add_data_region(int count, off_t offset, off_t limit);

// Returns a process's entry for a page, or 0 if it has none.
pte_t entry_of(int pid, int page);

// Returns what a process should find in a page.
const uint8_t *expected_bytes(int pid, int page);

// Returns the page that the file or the segment itself has in RAM for a page, or NULL.
void *owners_page(int page);

// Returns the rights among some bits of an entry as text, such as "rw-".
const char *rights_text(pte_t bits);

// These change the model, to follow what a process has done.
void model_store(int pid, int page, size_t offset, uint8_t value);
void model_fork(int parent, int child);
void model_unmap(int pid, int page);

// rules.c: the rules that always hold.

// Fails the test unless a process finds what it should in a page, whose contents are at `bytes`.
void check_contents(int pid, int page, const uint8_t *bytes);

// Checks every entry of every process, and all the counts. No call may be under way.
void check_rules(void);
