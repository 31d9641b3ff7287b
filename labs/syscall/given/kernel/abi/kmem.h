// The number of the device in dev/kmem.c. No file names it until the superuser makes one.
#pragma once

#define CHAR_MAJOR_KMEM 3
