#pragma once

// For the definition of a small step that every block passes through. scripts/mk/kernel.mk has the
// reason, and lets such a function be inlined into other files.
#define ALWAYS_INLINE inline __attribute__((always_inline))
