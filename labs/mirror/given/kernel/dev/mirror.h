// A disk that is made of two others, its members, and keeps the same data on both.
#pragma once

#include "dev/disk.h"

#define MIRROR_DEPTH 64 // requests that may be under way at once

// Adds the mirror to the table of disks. Called once at boot, with members whose data is the same.
void mirror_init(struct disk *first, struct disk *second);
