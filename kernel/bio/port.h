// All that bio/*.c needs from the system round it, besides core/spinlock.h, core/panic.h, and
// sleep_on and wakeup. bio/port/ supplies these in the kernel, and the simulator on the host.
#pragma once

#include "bio/buf.h"

// Starts the transfer of a busy buffer and returns without sleeping; iodone follows, once.
// Called without the cache lock.
void strategy(struct buf *bp, enum request_kind kind);

// The running process, or the interrupt handler when called from one.
struct holder *port_self(void);

// Fills in the time and the hart.
void port_stamp(struct trace_record *record);

// Records the calls that led here.
void port_call_site(struct call_site *site);

// Words for a message, such as "bread < readi". They last until the next call.
const char *port_call_site_text(const struct call_site *site);
