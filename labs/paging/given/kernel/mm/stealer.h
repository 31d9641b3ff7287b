// Which pages the swapper takes: the working-set policy (Bach, sections 9.2 and 9.2.2).
//
// It decides for the pages that belong to just one process. Those of files and segments, and those
// that are still shared after a fork, stay with the hand of mm/swapper.c.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define WINDOW_TICKS 10  // of a process's own running time
#define IDLE_TICKS   300 // of the running time of all processes together

// A page that is in memory.
struct sighting {
    uint32_t frame; // which page of RAM holds it; no other sighting in a call has the same
    bool used;      // its accessed bit was set. The census has now cleared that.
    bool pinned;    // the kernel is at work on it
    bool take;      // false, until stealer_choose sets it
};

// A process, and its pages in the order of their addresses. It may have none.
struct holding {
    int pid;      // 1 or more, and perhaps very large
    uint64_t ran; // ticks of processor time in its life
    struct sighting *pages;
    size_t count;
};

// At boot. Every frame will be below `frames`. It may call boot_alloc, from core/page.h.
void stealer_init(size_t frames);

// Called when memory is short, with memory_lock held, so it must not sleep. The arrays last only
// for the call, and a process may have another place in them next time. `now` is the ticks that all
// processes together have run since boot.
//
// A page that it chooses is spared if it is used again before the hand comes by.
void stealer_choose(struct holding *processes, size_t count, uint64_t now, size_t wanted);
