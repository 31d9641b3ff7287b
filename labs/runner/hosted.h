// Comes before the first line of a file that is compiled for the host, though it includes headers
// that know they are on RISC-V. A test that runs code which asks for its hart must supply one.
#pragma once

#define this_hart this_hart_on_risc_v
#include "arch/hart.h"
#undef this_hart

struct hart *this_hart(void);
