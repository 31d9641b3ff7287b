// Copying files and whole trees. Each complains of what it could not do.
#pragma once

#include <stdbool.h>

#define COPY_TREES      1 // directories too; links, devices and FIFOs are made again, not read
#define COPY_ATTRIBUTES 2 // owner, mode and times
#define COPY_LINKS      4 // names that share a file share its copy, in later calls too
#define COPY_FORCE      8 // replace a target that cannot be opened
#define COPY_ALL        (COPY_TREES | COPY_ATTRIBUTES | COPY_LINKS)

// Writes into a regular file that exists, as the options -i and -n allow, and merges directories.
bool copy_path(const char *from, const char *to, int flags);

// Makes a whole new copy, and only then gives it the name `to`.
bool copy_and_rename(const char *from, const char *to, int flags);
