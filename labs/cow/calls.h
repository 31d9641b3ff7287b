// The steps of a test. Each is told in the test's story, and is compared with what the task says of
// it. Afterwards the rules that always hold are checked.
#pragma once

#include "labs/cow/model.h"
#include "mm/fault.h"

// A process uses a page, and takes a fault if its entry does not allow that.
void touch(int pid, int page, enum access access);
void load(int pid, int page);
void store(int pid, int page);

// As store, for `count` pages in a row.
void store_many(int pid, int first, int count);

// The kernel stores into a page for a process, as it does in a read.
void kernel_store(int pid, int page);

// Returns false if the fork was made to fail.
bool fork_process(int parent, int child);

void exit_process(int pid);

// A process calls munmap, or mprotect, for one page.
void unmap(int pid, int page);
void protect(int pid, int page, pte_t rights);

// As protect, for all the addresses from page `first` to page `last`.
void protect_range(int pid, int first, int last, pte_t rights);

// The page stealer starts on a page, or ends all the writes that it has started, or does both.
void begin_steal(int pid, int page);
void finish_steals(void);
void steal(int pid, int page);

// The page stealer starts on a segment's own page, unless a process still maps that.
void begin_steal_from_segment(int page);

// A file takes one of its pages away from every process. See file_take_page_away.
void take_away(int page, bool discard);

// In the next fault or fork, makes one request fail: an allocation, a reservation or a transfer.
// The first is number 1.
void fail_request(int number);

// In the next fault or fork, runs `others` each time that the call has been without memory_lock.
// Its argument counts those times from 0. It may take steps for any process that is IDLE.
void meanwhile(void (*others)(int turn));
