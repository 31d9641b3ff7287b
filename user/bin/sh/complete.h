// What the Tab key adds to a line: the rest of a command's name, or of a path.
#pragma once

#include "../common/text.h"

// `line` is what lies before the cursor. Adds to `addition` as much as all the names that fit have
// in common. If that is nothing, it puts those names in `choices`, in order.
void complete(const char *line, struct text *addition, struct strings *choices);
