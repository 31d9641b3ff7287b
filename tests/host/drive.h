// What the host tests are written in: calls made as a chosen process, disk interrupts, and checks.
// A test starts with the pool of the book's figures, and its blocks are on device 0. Every step is
// checked against the invariants, and fails the test if it breaks one or panics.
#pragma once

#include "sim/call.h"
#include "sim/chance.h"
#include "sim/describe.h"
#include "sim/disk.h"
#include "sim/figure.h"
#include "sim/machine.h"
#include "tests/host/test.h"

enum { A = 1, B, C, D }; // processes

// Each of these runs a process until its call returns or sleeps. Those that return a buffer return
// NULL while the process sleeps.
struct buf *run(int pid, struct call call);
struct buf *get(int pid, enum call_kind kind, uint32_t block);
struct buf *get_ahead(int pid, enum call_kind kind, uint32_t block, uint32_t ahead);
void put(int pid, enum call_kind kind, uint32_t block);
struct buf *resume(int pid); // for one that has been woken

// Runs one step of a ready task.
void step(int task);

// Runs processes until none is ready.
void settle(void);

// Likewise, and ends each transfer, until the disk is quiet too.
void finish(void);

// Makes a call that must return once the disk has done its part, and gives its buffer.
struct buf *run_to_end(int pid, struct call call);

// Ends a buffer's transfer and runs the interrupt handler.
void interrupt(struct buf *bp, bool failed);

// The same, by block.
void complete(uint32_t block);
void complete_with_error(uint32_t block);

// The block's buffer, which must exist.
struct buf *buffer(uint32_t block);

// Gives the block's buffer contents that the disk does not have, and returns them.
uint32_t scribble(uint32_t block);

// Makes every free buffer busy.
void empty_free_list(void);

// Runs a call that must panic with a message that has these words in it.
void expect_panic(int pid, struct call call, const char *words);

#define expect_free_list(blocks) expect_text("the free list", describe_free_list(), blocks)
#define expect_queue(n, blocks)  expect_text("hash queue " #n, describe_hash_queue(n), blocks)
#define expect_status(block, letters)                                                              \
    expect_text("the status of block " #block, describe_status(buffer(block)->status), letters)
#define expect_process(pid, state) expect_text("process " #pid, process_state(pid), state)
#define expect_disk(transfers)     expect_text("the disk's work", disk_work(), transfers)

#define expect_text(what, found, expected) expect_text_at(what, found, expected, __FILE__, __LINE__)
void expect_text_at(const char *what, const char *found, const char *expected, const char *file,
                    int line);

// "done", "ready", or what it sleeps for, such as "any free buffer".
const char *process_state(int pid);

// The transfers in progress in order of block, such as "write 3, read 18".
const char *disk_work(void);
