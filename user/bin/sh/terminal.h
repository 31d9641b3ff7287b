// The console: its modes, and which process group ^C goes to.
#pragma once

#include <stdbool.h>
#include <sys/types.h>

#define USUAL_COLUMNS 80

// If standard input is the console, puts the shell in a process group of its own and gives that
// the console, until the shell exits. Sets shell.owns_terminal.
void terminal_acquire(void);

// Editors and pagers believe COLUMNS before the window, so it must follow each change of width.
void terminal_export_width(void);

void terminal_give_to(pid_t group);

// Raw is for the line editor: no echo, no lines, no signals. Commands run with all three.
void terminal_set_raw(bool raw);
