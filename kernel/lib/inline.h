#pragma once

// For the definition of a small step that every block passes through. scripts/mk/kernel.mk has the
// reason, and lets such a function be inlined into other files.
#define ALWAYS_INLINE inline __attribute__((always_inline))

// For a loop over blocks: every step of it is inlined, but for those that are marked as apart or
// rare. It starts a page, since to QEMU a jump into another page is as dear as a call.
#define WITHOUT_CALLS __attribute__((flatten, noinline, aligned(4096)))
#define APART         __attribute__((noinline))
#define RARE          __attribute__((cold, noinline))
