// What commit.c runs on in the host's tests: a small cache, and a disk that remembers which of its
// writes a power cut could still take back.
#pragma once

#include "fs/journal/journal.h"

// The model keeps only the end of the file system, and the log that follows it. The tests number
// those blocks from 0. To commit.c they begin at FIRST_KEPT, and so run past 65,535.
#define FIRST_KEPT  65530
#define HOMES       512 // the number of the file system's blocks that are kept
#define LOG_BLOCKS  512
#define DISK_BLOCKS (HOMES + LOG_BLOCKS)
#define PENDING_MAX 1024

enum disk_kind { JOURNAL_ON, JOURNAL_OFF_AT_BOOT, NO_JOURNAL };

struct block {
    uint64_t words[BLOCK_SIZE / sizeof(uint64_t)];
};

// A write that the disk has been given, and has not yet made durable.
struct write {
    uint32_t block;
    bool finished; // a flush makes only finished writes durable
    struct block contents;
};

extern struct model {
    struct journal journal;
    struct block durable[DISK_BLOCKS]; // what every power cut would leave
    struct write pending[PENDING_MAX]; // oldest first
    int pending_count;

    void (*before_flush)(void); // the test cuts the power here
    int flushes;
    int transfers;       // the number of reads, writes and flushes so far
    int failing;         // the number of the transfer that is to fail, or 0
    const char *failed;  // "read", "write" or "flush", once it has failed
    bool changed[HOMES]; // the blocks that a test has ever changed
} model;

extern const struct super model_super;

// Makes a new file system whose blocks are all zeros. Its log has had so many transactions before.
void model_init(enum disk_kind kind, uint64_t earlier_transactions);

// Fills a block with a number, as an operation would: in the cache, for a delayed write.
void model_change(uint32_t block, uint64_t number, bool is_metadata);

// Writes the block if it is delayed, and drops it from the cache.
void model_evict(uint32_t block);

// The number that the block is filled with, as bread gives it.
uint64_t model_read(uint32_t block);

// Does what the kernel does when a commit or a checkpoint has failed. See rollback.c.
void model_roll_back(void);

// Fails the test if a buffer is busy.
void model_check_none_held(void);
