// A set-up running on the simulated machine, with a record of what every block should hold.
//
// When all the processes have ended and the disk is quiet, one more process calls bsync. After that
// the disk must hold the latest write of every block, and every buffer must be free.
#pragma once

#include "sim/explore/setup.h"
#include "sim/machine.h"

// The letters are those of a printed schedule.
enum move_kind {
    MOVE_PROCESS = 'p', // a step of process `number`
    MOVE_DONE = 'd',    // buffer `number`'s transfer ends, and its handler takes a step
    MOVE_FAILED = 'x',  // likewise, but the transfer fails
    MOVE_HANDLER = 'i', // a further step of buffer `number`'s handler
};

struct move {
    enum move_kind kind;
    int number;
};

#define MOVES_MAX (SETUP_PROCESSES_MAX + 1 + 3 * SETUP_BUFFERS_MAX)

// Builds the first state, and narrates from now on if asked. A `before` program may fail the
// machine. The set-up must outlast the world.
void world_init(const struct setup *setup, bool narrated);

// Lists the moves that are possible now, and returns their count.
int world_moves(struct move *moves);

// Makes a move from that list. False if the machine has failed.
bool world_move(struct move move);

// For a state with no moves: false, and a failure, unless all has ended as it should.
bool world_check_end(void);

void world_copy_state(struct state_cursor *cursor);
