// For a disk whose sectors are larger than SECTOR_SIZE. A batch of requests that starts or ends
// inside one is widened to whole sectors, and a write first reads what it must leave as it is. The
// driver may have only one batch under way, or two writes to one sector could undo each other.
#pragma once

#include "bio/request.h"

#define WIDEN_SECTOR_MAX 65536
#define WIDEN_SEGMENTS   2 // stretches of memory that widening may add to a batch

// At boot.
struct widener *widen_create(uint32_t sector_size);

// The next transfer to make for this batch, as a chain of requests.
const struct request *widen_begin(struct widener *widener, struct request *batch);

// That transfer is over. Returns whether the batch is too; if not, begin it again.
bool widen_end(struct widener *widener, bool failed);
