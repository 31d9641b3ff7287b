// Processes that read files through readahead_bread, on the simulated machine. Every read is held
// to the task's rules. The layout of the files is drawn from SEED.
//
// The figures mean what they do in reader.c, but here the simulated disk counts them, so a policy
// cannot fake them.
#pragma once

#include "labs/readahead/files.h"
#include "labs/runner/scenario.h"
#include "tests/host/drive.h"

struct setup {
    int nbuf;
    bool readahead_off;   // the boot argument
    uint32_t first_block; // where the files begin on their disks; 0 stands for just below 65,536
    bool scattered;       // no two blocks of a file are neighbours on the disk
    bool needs_guard;     // a call of breada without its guard fails the test, deadlock or not
};

extern struct figures {
    int ahead;
    int used;
    int lead;
} figures;

extern struct layout layouts[FILES];

// Starts the machine afresh. One buffer is kept, as it is by the mount of the root file system.
void boot(struct setup wanted);

// Gives a file new blocks, in place of any that it had. Runs of data take turns with holes of the
// same length. Process n + 1 reads file n, once file_open has opened it.
void lay_out_file(int file, uint32_t blocks, uint32_t run_length);

// Makes the file's process ready to read a block, for a request that goes on to `last`.
void begin_read(int file, uint32_t block, uint32_t last);

// Whether a buffer at the disk is for an indirect block.
bool is_indirect(const struct buf *bp);

// Has the disk end its read of a buffer.
void end_read(struct buf *bp, bool failed);

// Fails the test if a reader has broken a rule. A reader cannot do that itself, on its own stack.
void check_rules(void);

// Reads one block while no other process runs, and waits until the disk is quiet. The disk fails
// the reads that `fails` chooses, unless that is NULL.
void read_alone(int file, uint32_t block, uint32_t last, bool (*fails)(const struct buf *bp));
