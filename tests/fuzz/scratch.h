// The files of a fuzzer that runs the image tools' code.
#pragma once

#include <stddef.h>
#include <stdint.h>

#define IMAGE "work.img"

// Writes the case to IMAGE, and to case.img, which nothing changes.
void save_case(const uint8_t *data, size_t size);
