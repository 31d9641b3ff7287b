#include "sim/chance.h"

#include <stdlib.h>

static uint64_t state;

uint64_t chance_seed(void) {
    const char *text = getenv("SEED");
    return text != NULL ? strtoull(text, NULL, 10) : 1;
}

void chance_start(uint64_t stream) {
    state = (chance_seed() << 20 ^ stream) * 0x9e3779b97f4a7c15;
}

int chance_below(int limit) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (int)((state >> 33) % (unsigned)limit);
}

int chance_between(int low, int high) {
    return low + chance_below(high - low + 1);
}
