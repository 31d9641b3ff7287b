#include "sim/explore/catalogue.h"

#include "core/panic.h"

// A sweep's cache starts with block 1 delayed at the head of the free list, and block 2 clean.
#define SWEEP_BEFORE "dwrite 1; read 2"

static const char *const alphabet[] = {
    "read 1", "read 3",   "breada 3 4", "breada 1 3", "ahead 3", "write 1", "awrite 1",
    "fill 3", "dwrite 2", "getblk 4",   "keep 1",     "sync",    "forget",
};
#define LETTERS ((int)(sizeof alphabet / sizeof alphabet[0]))

// clang-format off
const struct entry catalogue[] = {
    {"one-block", false, 2, 0, "", {"getblk 1", "getblk 1", "getblk 1"}, 0, 0},
    {"free-race", false, 2, 0, "", {"getblk 1", "getblk 2", "fill 3", "fill 3"}, 0, 0},
    {"locked-race", false, 2, 0, "", {"read 1", "read 1", "read 2", "read 3"}, 0, 0},
    {"eviction", false, 2, 0, "dwrite 1; dwrite 2", {"read 3", "dwrite 3", "read 1"}, 0, 0},
    {"writers", false, 2, 0, "", {"write 1; read 2", "awrite 1; read 3", "dwrite 1"}, 0, 0},
    {"sync", false, 2, 0, "dwrite 1", {"sync", "dwrite 1; sync", "fill 2; read 3"}, 0, 0},
    {"ahead", false, 3, 0, "", {"breada 1 2; breada 2 3", "fill 2", "ahead 1"}, 0, 0},
    {"breada", false, 2, 0, "", {"breada 1 2", "breada 3 4", "breada 2 1"}, 0, 0},
    {"errors", false, 2, 2, "dwrite 1", {"breada 2 3", "write 2", "read 1; sync"}, 0, 0},
    {"mount", false, 2, 1, "dwrite 1", {"keep 1", "read 1", "breada 2 3"}, 0, 0},
    {"umount", false, 2, 0, "dwrite 1", {"sync; forget", "breada 2 1", "dwrite 2"}, 0, 0},
    {"mixed", false, 4, 1, "dwrite 1; read 2; read 3; read 4",
     {"breada 5 6", "read 5", "fill 1", "sync"}, 0, 0},
    {"sweep-2x1", false, 2, 2, SWEEP_BEFORE, {NULL}, 2, 1},
    {"sweep-3x1", true, 2, 1, SWEEP_BEFORE, {NULL}, 3, 1},
    {"sweep-2x2", true, 3, 1, SWEEP_BEFORE, {NULL}, 2, 2},
    {"breada-4", true, 3, 0, "", {"breada 1 2", "breada 3 4", "breada 5 6", "breada 2 1"}, 0, 0},
    {"mixed-4", true, 4, 1, "dwrite 1; read 2; dwrite 3; read 4",
     {"breada 5 6", "fill 5", "dwrite 1", "sync"}, 0, 0},
    {"mounts-4", true, 4, 0, "dwrite 1", {"keep 1", "keep 2", "breada 3 4", "breada 5 1"}, 0, 0},
    {0},
};
// clang-format on

static void parse(const char *text, struct program *program) {
    const char *error = program_parse(text, program);
    ASSERT(error == NULL);
}

// The program with this number: its digits in base LETTERS are its operations.
static void spell(int number, int ops, struct program *program) {
    program->length = ops;
    for (int i = 0; i < ops; i++, number /= LETTERS) {
        struct program letter;
        parse(alphabet[number % LETTERS], &letter);
        program->ops[i] = letter.ops[0];
    }
}

// Processes are alike, so only choices whose program numbers never rise are needed.
static bool sweep_next(const struct entry *entry, int *position, struct setup *setup) {
    int programs = 1;
    for (int i = 0; i < entry->sweep_ops; i++) {
        programs *= LETTERS;
    }
    if (position[0] == programs) {
        return false;
    }
    setup->processes = entry->sweep_processes;
    for (int i = 0; i < setup->processes; i++) {
        spell(position[i], entry->sweep_ops, &setup->programs[i]);
    }
    int last = setup->processes - 1;
    while (last > 0 && position[last] == position[last - 1]) {
        position[last--] = 0;
    }
    position[last]++;
    return true;
}

bool entry_next(const struct entry *entry, int position[SETUP_PROCESSES_MAX], struct setup *setup) {
    *setup = (struct setup){.buffers = entry->buffers, .failures = entry->failures};
    parse(entry->before, &setup->before);
    if (entry->sweep_processes > 0) {
        return sweep_next(entry, position, setup);
    }
    for (; entry->programs[setup->processes] != NULL; setup->processes++) {
        parse(entry->programs[setup->processes], &setup->programs[setup->processes]);
    }
    return position[0]++ == 0;
}
