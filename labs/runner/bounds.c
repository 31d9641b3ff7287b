// A lab may compile the cache with $(BOUNDED), so that a table which is too small shows at once.
#include <stdint.h>

#include "core/panic.h"

// The compiler calls this if an index lies outside its array.
_Noreturn void __ubsan_handle_out_of_bounds_abort(const void *description, intptr_t index) {
    (void)description;
    panic("out of bounds: index %ld is outside its array", (long)index);
}
