#pragma once

// For the definition of a small step that every block passes through. scripts/mk/kernel.mk has the
// reason, and lets such a function be inlined into other files.
#define ALWAYS_INLINE inline __attribute__((always_inline))

// For a loop over blocks: every step of it is inlined, but for those that are marked as rare.
#define WITHOUT_CALLS __attribute__((flatten, noinline))
#define RARE          __attribute__((cold, noinline))
