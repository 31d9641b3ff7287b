// Remembers where files with several names were copied to, so that their other names can be linked.
#pragma once

#include <stdbool.h>
#include <sys/stat.h>

void links_remember(const struct stat *source, const char *copy);

// The path of an earlier copy, or NULL. It lasts until the next call to this module.
const char *links_find(const struct stat *source);

// Tells that one more of the file's names has been linked.
void links_count(const struct stat *source);

// Tells that what was at or below `old` is now at `new`, or gone if that is NULL.
void links_moved(const char *old, const char *new);
