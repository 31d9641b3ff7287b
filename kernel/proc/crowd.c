#include "proc/crowd.h"

#include "arch/hart.h"
#include "core/clock.h"
#include "core/options.h"

#define WAIT_MICROSECONDS  1500  // in a tick of 10,000: any more is a crowd
#define LIMIT_MICROSECONDS 80000 // then all the harts try again

static int limit = HART_MAX;
static uint64_t limited_until;

void crowd_note_wait(uint64_t began) {
    this_hart()->waited += clock_now() - began;
}

void crowd_tick(int running) {
    bool crowded = this_hart()->waited > clock_from_microseconds(WAIT_MICROSECONDS);
    this_hart()->waited = 0;
    if (crowded && running > 1 && options.backoff) {
        limit = running - 1;
        limited_until = clock_now() + clock_from_microseconds(LIMIT_MICROSECONDS);
    } else if (clock_now() >= limited_until) {
        limit = HART_MAX;
    }
}

int crowd_limit(void) {
    return limit;
}
