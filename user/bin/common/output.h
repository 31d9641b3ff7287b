// Guards against output that destroys the input, or that becomes more input and never ends. They
// compare open files, so they see through links, redirections and /dev/stdout.
#pragma once

#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

#define NO_INPUT (-1)

// Whether both descriptors lead to one regular file.
bool same_open_file(int a, int b);

// The same, if `in` has something left to read.
bool feeds_itself(int in, int out);

// Complains, and returns false.
bool refuse_own_output(const char *name);

// Opens a file for writing, with O_CREAT and `flags`. It complains, returns -1 and leaves the file
// as it was if that is `input` too, if `input` cannot be read, or if `size` bytes would not fit in
// place of the file's own. A size that is not known is 0.
int open_output(const char *path, int flags, mode_t mode, int input, off_t size);

// As for_each_input, but a file that is also standard output is read as it was at the start.
void for_each_steady_input(char **names, void (*use)(FILE *file, const char *name));
