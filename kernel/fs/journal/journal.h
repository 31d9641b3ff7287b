// The journal, as the file system uses it. docs/journal.md explains the design.
//
// Every change happens inside an operation, which leaves the file system consistent. Operations
// gather into a group, and a power cut keeps or loses each group whole. On a volume without a
// journal the same calls give the book's behaviour: delayed writes, in any order.
#pragma once

#include "bio/buf.h"
#include "core/spinlock.h"
#include "fs/journal/log.h"

#define OPERATION_SLOTS 24 // blocks of metadata that one operation may change

struct volume;

struct journal {
    bool enabled;

    struct spinlock lock; // guards the rest; while the gate is closed, its closer needs no lock
    bool closed;          // no operation may begin
    int running;          // operations
    bool changed;         // since the last commit
    uint32_t seal_slot;   // of the open group; its blocks follow
    uint32_t next_slot;
    bool failed; // it has gone back to its last commit, and is read-only
    struct log log;
};

// What a process knows of the operation that it is in.
struct operation {
    int slots;    // taken so far
    bool changed; // some metadata
};

// All of these may sleep.

// For a volume whose log has been opened and, unless `read_only`, emptied. Returns 0 or -EIO.
int journal_start(struct volume *volume, bool read_only);

void journal_stop(struct volume *volume);

enum operation_kind { OPERATION_PLAIN, OPERATION_ALLOCATES };

// The caller holds the inodes that it will change, and no buffer. Returns 0 or -EROFS.
int journal_begin(struct volume *volume, enum operation_kind kind);

// Returns `result`, or -EIO if the volume has failed. An operation that meets -EIO or -EUCLEAN
// after it has changed something cannot be completed, so that fails the volume.
long journal_end(struct volume *volume, long result);

// In place of bdwrite, inside an operation.
void journal_write(struct volume *volume, struct buf *bp);
void journal_write_data(struct buf *bp);

// How many more blocks the caller's operation may change.
int journal_room(void);

// The rest are called outside any operation, and return 0 or -EIO.

// Makes every finished operation durable, with its data.
int journal_commit(struct volume *volume);

// Commits, and then empties the log.
int journal_checkpoint(struct volume *volume);

// If a write has failed, takes the volume back to its last commit.
void journal_notice_failure(struct volume *volume);
