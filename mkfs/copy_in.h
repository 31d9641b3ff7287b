// Copying a tree into an image.
//
// A file is written as an orphan and named last, so it appears whole or not at all, and what it
// replaces stays until then.
#pragma once

#include "tree.h"

// Copies what is under `top` into the directory with its `number`. Nothing is changed unless all of
// it can be stored, and what the image has already is not written again. A tree that is not whole
// is only searched for further faults. False, with a message, if it fails.
bool copy_in(struct image *image, struct node *top, bool is_whole, const struct options *options);
