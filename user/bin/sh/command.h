// Simple commands: assignments, and a function, a built-in command or a program.
#pragma once

#include "../common/text.h"
#include "tree.h"

// With `last`, a program takes the place of this process.
int run_simple(const struct node *node, bool last);

// Runs a built-in command or a program, but never a function.
int run_command(char **argv, bool last);

// Adds the directories of PATH. An empty one means the current directory.
void path_directories(struct strings *directories);

// The first file of that name along PATH that allows `permission`, or else the first that does
// not, or NULL. A name with a slash is its own path. The caller frees the result.
char *search_path(const char *name, int permission);

// Returns only if it fails, with a complaint and the status.
int exec_program(char **argv);
