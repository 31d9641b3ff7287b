// The simulated disks. A transfer stays in progress until disk_complete ends it.
//
// One number stands for the contents of a block, in the first bytes of a buffer's data area.
#pragma once

#include "bio/buf.h"
#include "sim/state.h"

#define SIM_DEVICES      2
#define SIM_BLOCKS       10000 // that can be written; any block can be read
#define SIM_SAVED_BLOCKS 10    // the first blocks of device 0, which sim_copy_state covers

enum transfer { TRANSFER_NONE, TRANSFER_READ, TRANSFER_WRITE };

// For sim_init and sim_copy_state.
void disk_init(void);
void disk_copy_state(struct state_cursor *cursor);

// What a block holds before anything is written to it: different for each block, and never 0.
uint32_t disk_first_contents(int dev, uint32_t block);

uint32_t disk_contents(int dev, uint32_t block);
uint32_t buf_contents(const struct buf *bp);
void buf_set_contents(struct buf *bp, uint32_t contents);

// What the disk is doing with this buffer.
enum transfer disk_transfer(const struct buf *bp);

// The buffer whose transfer has been in progress longest, or NULL.
struct buf *disk_oldest(void);

// How many transfers of this kind have been started.
int disk_started(enum transfer kind);

// The task that handles this buffer's interrupts.
int disk_handler(const struct buf *bp);

// Ends the buffer's transfer, moving the data unless it failed, and makes its handler, which must
// be idle, ready to call iodone. Returns that task.
int disk_complete(struct buf *bp, bool failed);
