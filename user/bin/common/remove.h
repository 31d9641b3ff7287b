// Removing files and whole trees. Each complains of what it could not do.
#pragma once

#include <stdbool.h>

// Follows no symbolic link.
bool remove_tree(const char *path);

// The same, but asks about each file.
bool remove_tree_asking(const char *path);

// False for /, . and .., and for a symbolic link with a slash after it. Such a path could be
// emptied, but never removed.
bool is_removable(const char *path);
