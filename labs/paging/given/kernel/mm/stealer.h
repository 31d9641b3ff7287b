// The working-set policy, which tells the page stealer which pages to take (Bach, sections 9.2 and
// 9.2.2). You write these two functions, in mm/stealer.c.
//
// The policy decides only about pages that belong to just one process. The pages of files and
// segments, and those that are still shared after a fork, are left to the clock algorithm of
// mm/page_stealer.c.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// A page leaves its working set when its process has run for this long without using it.
#define WINDOW_TICKS 10

// A process is idle when all processes together have run for this long since it last used any of
// its pages in the call of stealer_choose. Pinned pages count, and those that are not shown do not.
#define IDLE_TICKS 300

// A page that is in RAM.
struct resident_page {
    uint32_t frame; // the number of its page frame, which no other page in the same call has
    bool used;      // its accessed bit was set. The scan has cleared that bit again.
    bool pinned;    // the kernel is using it, so it may not be taken
    bool take;      // false at first. stealer_choose sets it on the pages that it chooses.
};

// A process, and its pages that are in RAM.
struct process_pages {
    int pid;                     // 1 or more, and perhaps very large
    uint64_t ran;                // how many ticks of processor time it has had in its life
    struct resident_page *pages; // in the order of their addresses
    size_t count;                // of its pages; it may be 0
};

// Called once, at boot. Every page's `frame` will be less than `frames`. It may call boot_alloc,
// which core/boot_memory.h declares.
void stealer_init(size_t frames);

// Chooses `wanted` pages among those of `count` processes. `now` is the number of ticks that all
// processes together have run since boot.
//
// It is called when memory is short, with memory_lock held, so it must not sleep. The arrays last
// only for the call, and a process may have another index in the next one. A chosen page is spared
// if it is used again before the clock hand reaches it.
void stealer_choose(struct process_pages *processes, size_t count, uint64_t now, size_t wanted);
