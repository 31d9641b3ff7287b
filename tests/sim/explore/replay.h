// Schedules as text, such as "p1,p2,d0,i0", and running one with a commentary.
#pragma once

#include "sim/explore/search.h"

void schedule_print(const struct schedule *schedule);

// False if the text is not a schedule.
bool schedule_parse(const char *text, struct schedule *schedule);

// Runs the moves, telling what each does, and records a trace. Stops at a failure of the machine,
// which sim_failure then gives. False if it stopped at a move that was not possible.
bool replay(const struct setup *setup, const struct schedule *schedule);
