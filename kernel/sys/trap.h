// System calls, faults and interrupts (Bach, section 6.4).
#pragma once

#include "arch/context.h"

// vector.S calls these with interrupts off.
_Noreturn void user_trap(struct registers *frame);
void kernel_trap(struct registers *frame);

// Takes the running process to user mode, by way of the scheduler and its signals. Whatever was on
// its kernel stack is abandoned.
_Noreturn void return_to_user(void);
