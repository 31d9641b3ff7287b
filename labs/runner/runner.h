// What main.c needs from the machine that a lab's host tests run on.
#pragma once

// Before each test.
void runner_prepare(void);

// After one that has failed: saves whatever trace there is.
void runner_save_trace(const char *path);
