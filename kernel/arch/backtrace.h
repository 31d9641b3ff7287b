// Backtraces: the list of calls that led to some point in the kernel. They are for panics, and
// for the list of processes that Ctrl-P prints. A first reading can skip this.
//
// Each function saves its return address and its caller's frame pointer just below where its own
// frame pointer, the register fp, points. So the frames on a stack form a linked list.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "arch/context.h"

// The format in which a message names a place in the kernel's code, given the address of an
// instruction. The launcher (scripts/launcher/symbols.py) replaces it with the function, the file
// and the line. A return address is just after its call, so subtract 1 from it first:
//
//     print_line("called from " PLACE, (uintptr_t)__builtin_return_address(0) - 1);
#define PLACE "[<0x%lx>]"

// The two words below where a frame pointer points.
struct stack_frame {
    const struct stack_frame *caller; // the caller's frame pointer, so just past its stack_frame
    uintptr_t return_address;
};

// A position in a walk from a function to its caller, and to that one's caller, and so on.
struct backtrace {
    uintptr_t place; // the instruction that the function has come to
    uintptr_t fp;    // the function's frame pointer, or its caller's if it has no frame
    bool has_frame;
    bool trapped; // a trap stopped it, where others have stopped to make a call

    // Its return address, if that is still in the register ra and not in a frame. Otherwise 0.
    uintptr_t ra;
};

// Starts a walk at the function that has this frame pointer. Its `place` is not known.
struct backtrace backtrace_from_frame(uintptr_t fp);

// Starts a walk at the function that a trap has stopped.
struct backtrace backtrace_from_trap(const struct registers *registers);

// Moves on to the caller, or from an interrupt's handler to the function that was interrupted.
// Returns false if there is none, or if the stack is too damaged to tell.
bool backtrace_next(struct backtrace *at);

// Stores up to `limit` return addresses, innermost first, starting from the frame that `fp` points
// to. Returns how many it stored.
size_t backtrace_collect(uintptr_t fp, uintptr_t *addresses, size_t limit);

// A quick form of backtrace_collect, for code that is not at fault, and whose frames can be
// trusted. It stores exactly `count` addresses, with zeros after the outermost call.
static inline void backtrace_trusted(const struct stack_frame *frame, uintptr_t *addresses,
                                     size_t count) {
    // A frame pointer points just past its struct stack_frame, which is therefore frame[-1]. The
    // pragma, for speed, has the compiler write out each turn.
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        if (frame == NULL) {
            addresses[i] = 0;
        } else {
            addresses[i] = frame[-1].return_address;
            frame = frame[-1].caller;
        }
    }
}

// Writes a PLACE for each of a list of return addresses. Each begins a new line, and is indented by
// `indent` spaces. The list ends at a zero, or after `count`.
void backtrace_format(char *text, size_t size, const uintptr_t *addresses, size_t count,
                      int indent);

bool is_kernel_code(uintptr_t address);

// Returns the name of the function that holds `address`, or "?". Stores in *offset how far into the
// function the address is.
const char *symbol_find(uintptr_t address, uintptr_t *offset);

// Copies a message to `text`, and adds a name such as "getblk+0x54" after each PLACE. That is all
// that shows if the launcher cannot look the line up. Returns the length, as format_string does.
size_t name_places(char *text, size_t size, const char *message);
