#include "core/profile.h"

#include "core/clock.h"
#include "core/options.h"
#include "core/page.h"
#include "core/print.h"
#include "core/task.h"
#include "lib/string.h"

#define SAMPLE_MICROSECONDS 500
#define PLACES              2039 // for each hart; a prime, as the table is hashed by address

// Samples are taken even under a spinlock, so each hart counts by itself and takes no lock.
static struct counts {
    uint64_t due;
    uint64_t dropped;
    struct place {
        uintptr_t pc;
        uint64_t count;
        char program[16];
    } places[PLACES];
} * counts;

void profile_init(void) {
    if (options.profile) {
        counts = memset(boot_alloc(HART_MAX * sizeof *counts), 0, HART_MAX * sizeof *counts);
    }
}

uint64_t profile_next_sample(void) {
    return counts != NULL ? counts[this_hart()->number].due : UINT64_MAX;
}

void profile_sample(uintptr_t pc) {
    if (counts == NULL || clock_now() < profile_next_sample()) {
        return;
    }
    struct counts *mine = &counts[this_hart()->number];
    mine->due = clock_now() + clock_from_microseconds(SAMPLE_MICROSECONDS);
    const char *program = pc >= KERNEL_OFFSET ? "-" : this_task()->name;
    for (uintptr_t probe = 0; probe < PLACES; probe++) {
        struct place *place = &mine->places[(pc + probe) % PLACES];
        if (place->count == 0) {
            place->pc = pc;
            string_copy(place->program, program, sizeof place->program);
        }
        if (place->pc == pc && strcmp(place->program, program) == 0) {
            place->count++;
            return;
        }
    }
    mine->dropped++;
}

void profile_print(void) {
    for (int hart = 0; counts != NULL && hart < HART_MAX; hart++) {
        for (int i = 0; i < PLACES; i++) {
            const struct place *place = &counts[hart].places[i];
            if (place->count > 0) {
                print_line("profile %s %lx %lu", place->program, place->pc, place->count);
            }
        }
        if (counts[hart].dropped > 0) {
            print_line("profile (dropped) 0 %lu", counts[hart].dropped);
        }
    }
}
