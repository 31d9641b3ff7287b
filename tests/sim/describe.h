// The machine's state in words. Each result lasts until the next few calls.
#pragma once

#include "bio/buf.h"

// Letters such as "BV", or "-".
const char *describe_status(unsigned status);

// The blocks on a list from its head, such as "3 5 4", with "-" for a buffer that has no identity.
const char *describe_free_list(void);
const char *describe_hash_queue(int queue);

// "process 2", or "the interrupt handler".
const char *describe_actor(int id);

// What a sleeping process waits for, such as "block 99, which process 1 holds".
const char *describe_sleep(int pid);
