// The writes and flushes that make changes durable. For journal.c, which calls these while no
// operation runs. Both may sleep, and return whether they succeeded.
#pragma once

#include "abi/bcstat.h"
#include "fs/volume.h"

// Makes the open group durable, with all file data, and opens the next.
bool commit_group(struct volume *volume);

// Copies the committed groups home and empties the log. The open group must be empty.
bool commit_checkpoint(struct volume *volume);

// Adds the counts of both to `total`.
void commit_statistics(struct bcstat *total);
