// Giving an image another format or a larger size, by copying it to a new file that then takes its
// place. Inodes keep their numbers, and directory entries their slots. The old file is only read,
// through its journal, so a failure or a kill at any moment loses nothing.
#pragma once

#include "format.h"
#include "image.h"

// The layout that the image has.
struct layout rebuild_present_layout(const struct image *image);

// Raises the size to at least `blocks`, with the usual number of inodes for the new size.
void rebuild_enlarge(struct layout *layout, uint64_t blocks);

// On success `image` stands for the new file. False, with a message, leaves it fit only for
// closing.
bool rebuild(struct image *image, const struct layout *layout);
