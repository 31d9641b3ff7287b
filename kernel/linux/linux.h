// Linux's interface to programs, as a translation onto the functions that the native calls use.
// docs/linux.md says what differs. Only main.c knows of this folder, and builds without it.
#pragma once

#include "proc/personality.h"

#define HAS_LINUX

extern const struct personality linux_personality;
