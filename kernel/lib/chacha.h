// The block function of the ChaCha20 cipher (RFC 8439), with a nonce of zeros.
#pragma once

#include <stdint.h>

#define CHACHA_KEY_WORDS   8
#define CHACHA_BLOCK_WORDS 16

void chacha_block(const uint32_t key[CHACHA_KEY_WORDS], uint32_t counter,
                  uint32_t block[CHACHA_BLOCK_WORDS]);
