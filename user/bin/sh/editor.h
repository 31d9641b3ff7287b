// The line editor.
#pragma once

#include "../common/text.h"

#include <stdbool.h>

// Fills the empty `line` with what was typed and a newline. After ^D it stays empty. After ^C it
// stays empty and the result is false. Unless it `completes`, Tab stands for itself.
bool edit_line(const char *prompt, bool completes, struct text *line);
