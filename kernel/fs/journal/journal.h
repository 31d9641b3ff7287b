// The journal, as the file system uses it. docs/journal.md explains the design. It knows of blocks
// only, and the rest of the kernel includes no other header of this folder.
//
// Every change happens inside an operation, which leaves the file system consistent. Operations
// gather into a group, and a power cut keeps or loses each group whole. On a disk without a
// journal the same calls give the book's behaviour: delayed writes, in any order.
#pragma once

#include "dev/disk.h"
#include "fs/journal/log.h"
#include "fs/journal/redirect.h"

#define OPERATION_SLOTS 24 // blocks of metadata that one operation may change

struct journal {
    // Fixed while the disk is mounted.
    struct disk *disk;
    int dev;
    bool has_log;
    bool enabled; // it has one, and uses it

    struct spinlock lock; // guards the rest; while the gate is closed, its closer needs no lock
    bool closed;          // no operation may begin
    int running;          // operations
    bool changed;         // since the last commit
    uint32_t seal_slot;   // of the open group; its blocks follow
    uint32_t next_slot;
    uint64_t group;   // rises at each commit, and so names the open group
    bool rolled_back; // it has gone back to its last commit, and is read-only
    struct log log;
    struct redirect redirect;

    uint32_t unflushed;         // blocks written since a flush began; a hint, so it has no lock
    struct request early_flush; // the interrupt handler's; under way while `done` is set
};

// mount.c. All but the first two may sleep.

// At boot, once the disks are known.
void journal_init(void);

// Each disk has one, whether or not it has a log.
struct journal *journal_of(struct disk *disk);

// Looks for the log of a file system, and changes nothing on the disk. On -EIO or -EUCLEAN, *why
// is a phrase to follow the disk's name.
int journal_open(struct journal *journal, const struct super *super, const char **why);

// Copies home what a power cut left in the log. Returns 0 or -EIO.
int journal_recover(struct journal *journal);

// Stands between the cache and the disk until journal_stop. Unless `read_only`, the log must be
// empty. Returns 0 or -EIO.
int journal_start(struct journal *journal, bool read_only);

void journal_stop(struct journal *journal);

// The swap area follows the log. Returns its size in blocks, and its first block in *start.
uint64_t journal_swap_area(const struct journal *journal, uint64_t *start);

// operation.c. All may sleep.

// The caller holds the inodes that it will change, and no buffer. Returns 0 or -EROFS.
int journal_begin(struct journal *journal);

// Returns `result`, or -EIO if the journal has failed. An operation that meets -EIO or -EUCLEAN
// after it has changed something cannot be completed, so that fails the journal.
long journal_end(struct journal *journal, long result);

// In place of bdwrite, inside an operation.
void journal_write(struct journal *journal, struct buf *bp);
void journal_write_data(struct buf *bp);

// How many more blocks the caller's operation may change.
int journal_room(void);

// Whether it has changed any metadata.
bool journal_has_changed(void);

// These two are called outside any operation, and return 0 or -EIO.

// Makes every finished operation durable, with its data.
int journal_commit(struct journal *journal);

// Commits, and then empties the log.
int journal_checkpoint(struct journal *journal);

// Inside an operation: whether a replay would overwrite this block.
static inline bool journal_holds(const struct journal *journal, uint32_t block) {
    return redirect_find(&journal->redirect, block) != 0;
}

// rollback.c. When a write or an operation fails, the journal fails: at once, it refuses all I/O.
// The next process to notice rolls it back to its last commit, and it can then be read.

// For a change of several operations that cannot be completed.
void journal_fail(struct journal *journal);

// Rolls back, if that is due. Outside any operation; may sleep.
void journal_notice_failure(struct journal *journal);

static inline bool journal_is_writable(const struct journal *journal) {
    enum redirect_mode mode = __atomic_load_n(&journal->redirect.mode, __ATOMIC_RELAXED);
    return mode == REDIRECT_LOGGING || mode == REDIRECT_CHECKPOINT;
}

// If so, whatever was read before that may never have happened. Blocks are read through the
// cache's lock, which gives this load all the order that it needs.
static inline bool journal_rolled_back(const struct journal *journal) {
    return __atomic_load_n(&journal->rolled_back, __ATOMIC_RELAXED);
}

// commit.c. Adds the counts of commits and checkpoints to `total`.
void commit_statistics(struct bcstat *total);

// For operation.c, which calls these while no operation runs. All may sleep.

// Makes the open group durable, with all file data, and opens the next. Returns whether it did.
bool commit_group(struct journal *journal);

// Copies the committed groups home and empties the log. The open group must be empty. Returns
// whether it did.
bool commit_checkpoint(struct journal *journal);

void roll_back_if_failed(struct journal *journal);
