// Judging an executable by its headers. This file needs nothing else of the kernel, so the fuzzer
// runs it on the host.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ELF_HEADERS_MAX   1024 // the program headers must end within this many bytes
#define ELF_SEGMENTS_MAX  8
#define ELF_ADDRESS_LIMIT (1UL << 36)

struct elf_segment {
    uint64_t address;
    uint64_t memory_size; // what lies beyond file_size starts as zeros
    uint64_t file_offset;
    uint64_t file_size;
    bool writable;
    bool executable;
};

// The segments lie inside the file, rise in address and share no page. Unless the program is
// movable, they leave page 0 alone. The entry is in an executable one.
struct elf_program {
    uint64_t entry;
    int segment_count;
    struct elf_segment segments[ELF_SEGMENTS_MAX];

    // Only a program that was built for Linux has any of the rest.
    bool is_foreign;
    bool is_movable; // its addresses count from wherever it is put
    bool executes_stack;
    uint64_t loader_offset;   // in the file, of the path of the program that links it
    uint64_t loader_size;     // with the NUL; 0 if it needs none
    uint64_t headers_address; // of its program headers, or 0 if no segment has them
    uint64_t header_count;
};

#define ELF_HEADER_SIZE 56 // of one program header

// Whether a file of `file_size` bytes, which starts with the `size` bytes at `start`, is a RISC-V
// executable that the kernel can load.
bool elf_parse(const void *start, size_t size, uint64_t file_size, struct elf_program *program);
