#include "lib/chacha.h"

#include "lib/string.h"

#define ROUNDS 20

static void stir(uint32_t *sum, uint32_t addend, uint32_t *mixed, int turn) {
    *sum += addend;
    *mixed ^= *sum;
    *mixed = *mixed << turn | *mixed >> (32 - turn);
}

// The block is a square of four rows. Even rounds mix its columns, and odd ones its diagonals.
static void mix(uint32_t *block, int round) {
    for (int column = 0; column < 4; column++) {
        uint32_t *word[4];
        for (int row = 0; row < 4; row++) {
            word[row] = &block[4 * row + (column + round % 2 * row) % 4];
        }
        stir(word[0], *word[1], word[3], 16);
        stir(word[2], *word[3], word[1], 12);
        stir(word[0], *word[1], word[3], 8);
        stir(word[2], *word[3], word[1], 7);
    }
}

void chacha_block(const uint32_t key[CHACHA_KEY_WORDS], uint32_t counter,
                  uint32_t block[CHACHA_BLOCK_WORDS]) {
    uint32_t start[CHACHA_BLOCK_WORDS] = {[4 + CHACHA_KEY_WORDS] = counter};
    memcpy(start, "expand 32-byte k", 4 * sizeof *start);
    memcpy(start + 4, key, CHACHA_KEY_WORDS * sizeof *key);
    memcpy(block, start, sizeof start);
    for (int round = 0; round < ROUNDS; round++) {
        mix(block, round);
    }
    for (int i = 0; i < CHACHA_BLOCK_WORDS; i++) {
        block[i] += start[i];
    }
}
