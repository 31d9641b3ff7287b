// What the rest of this folder needs of Linux's signals.
#pragma once

#include "linux/process_abi.h"
#include "proc/signal.h"

// Blocks the user's set, unless it is NULL, in place of the mask until the call returns.
int linux_mask_for_call(uintptr_t user_set, size_t size);

// frame.c

int linux_push_signal_frame(int signal, signal_set mask);

// Sees that the running process has code for its handlers to return to. Returns 0 or -ENOMEM.
int provide_restorer(void);

void describe_signal(int signal, struct signal_cause cause, struct linux_siginfo *info);
