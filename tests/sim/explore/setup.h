// A set-up: a small pool, and a few processes with a short program each.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define SETUP_PROCESSES_MAX 6
#define SETUP_BUFFERS_MAX   8 // one interrupt handler each
#define PROGRAM_OPS_MAX     8

// What a process does between two returns to user mode.
enum op_kind {
    OP_READ,   // bread, brelse
    OP_BREADA, // breada, brelse
    OP_AHEAD,  // read_ahead
    OP_GETBLK, // getblk, brelse
    OP_WRITE,  // bread, a change, synchronous bwrite
    OP_AWRITE, // bread, a change, asynchronous bwrite
    OP_DWRITE, // bread, a change, bdwrite
    OP_FILL,   // getblk, new contents, bdwrite
    OP_KEEP,   // bkeep, bunkeep
    OP_SYNC,   // bsync
    OP_FORGET, // bforget
    OP_KINDS,
};

struct op {
    enum op_kind kind;
    uint32_t blocks[2];
    char text[16]; // as it is written
};

struct program {
    int length;
    struct op ops[PROGRAM_OPS_MAX];
};

struct setup {
    int buffers;
    int failures;          // at most this many transfers fail
    bool unguarded;        // processes call breada itself, not breada_guarded
    struct program before; // run alone, to fill the cache
    int processes;
    struct program programs[SETUP_PROCESSES_MAX];
};

// Reads a program such as "read 1; dwrite 2; sync". Returns NULL, or what is wrong with it.
const char *program_parse(const char *text, struct program *program);

// Prints the options that give this set-up, quoted for a shell.
void setup_print(const struct setup *setup, FILE *out);
