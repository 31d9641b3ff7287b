// The system's name.
#pragma once

#include "abi/utsname.h"

int uname(struct utsname *name);
