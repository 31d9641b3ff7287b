// What cp, mv and ln share: which name each source gets, and whether it may take it.
#pragma once

#include <stdbool.h>

// The last of `count` paths is the target, or a directory for the targets. `act` returns whether
// it made `to`.
void for_each_source(char **paths, int count, bool (*act)(const char *from, const char *to));

// Complains if both paths name one file.
bool files_differ(const char *from, const char *to, bool follow_links);

// True if `to` does not exist. Otherwise the option 'n' refuses, and 'i' asks. Whatever the
// option, it is an error to replace what an earlier source has just made.
bool may_replace(const char *from, const char *to, char option);
