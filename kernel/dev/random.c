#include "dev/random.h"

#include "arch/machine.h"
#include "core/clock.h"
#include "core/spinlock.h"
#include "lib/chacha.h"
#include "lib/math.h"
#include "lib/string.h"

static struct spinlock lock = {.name = "random"};
static uint32_t key[CHACHA_KEY_WORDS];

void random_init(void) {
    struct timespec now = clock_wall_time();
    memcpy(key, &now, sizeof now);
    for (size_t i = 0; i < machine.seed_size; i++) {
        ((uint8_t *)key)[i % sizeof key] ^= machine.seed[i];
    }
}

// One block gives the next key and the caller's own, so the key tells nothing of earlier bytes.
void random_fill(void *data, size_t size) {
    uint32_t keys[CHACHA_BLOCK_WORDS];
    spin_lock(&lock);
    chacha_block(key, (uint32_t)clock_now(), keys);
    memcpy(key, keys, sizeof key);
    spin_unlock(&lock);

    uint32_t block[CHACHA_BLOCK_WORDS];
    for (size_t done = 0; done < size; done += sizeof block) {
        chacha_block(keys + CHACHA_KEY_WORDS, (uint32_t)(done / sizeof block), block);
        memcpy((uint8_t *)data + done, block, min(size - done, sizeof block));
    }
}
