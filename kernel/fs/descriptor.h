// The running process's file descriptors (Bach, section 5.1).
#pragma once

#include "fs/file.h"

// NULL if the descriptor is not open.
struct file *descriptor_file(int fd);

// The first descriptor from `least` up that is not open, or -EMFILE.
int descriptor_first_free(int least);

// The descriptor, which is not open, takes over the caller's reference.
void descriptor_set(int fd, struct file *file, bool close_on_exec);

// These two may sleep.
int descriptor_close(int fd);
void descriptors_close_on_exec(void);
