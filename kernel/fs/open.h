// open (Bach, section 5.1).
#pragma once

#include "fs/file.h"

// Returns the new descriptor, or an error. May sleep.
int open_file(const char *path, int flags, mode_t mode);
