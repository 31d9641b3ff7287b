// Replacing a file so that the old one stays until the new one is whole. The new one is made under
// a spare name beside it, and then renamed. A program has one draft at a time.
#pragma once

#include <stdbool.h>

// Returns the spare name, for the caller to make. A signal that ends the program removes it.
const char *draft_begin(const char *path);

// Puts the draft in its place if it is `good`, or complains that it cannot. Leaves no draft behind.
bool draft_end(const char *path, bool good);
