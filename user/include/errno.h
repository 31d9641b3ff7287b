// Why the last call failed.
#pragma once

#include "abi/errno.h"

#define EILSEQ 84 // from the library alone, for a wide character that has no UTF-8 form

#define EWOULDBLOCK EAGAIN

extern int errno;
