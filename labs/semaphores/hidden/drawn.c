// Thousands of calls that never sleep, drawn from the seed and compared with a plain model.
#include <stdio.h>

#include "abi/errno.h"
#include "labs/semaphores/model.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define CALLS 4000
#define SETS  3
#define WIDTH 3

static struct twin {
    int id;
    int value[WIDTH];
    int adjustment[WIDTH][PROCESSES];
} twins[SETS];

static char story[300]; // of the last call

#define TELL(...) snprintf(story + told, sizeof story - (size_t)told, __VA_ARGS__)

static void expect(int process, struct call call, int wanted, const char *what) {
    int result = run(process, call);
    if (result != wanted) {
        fail_msg("in a long run of calls, after %s, %s should be %d, but is %d", story, what,
                 wanted, result);
    }
}

static int amount(void) {
    return chance_below(8) == 0 ? SEM_VALUE_MAX - chance_below(3) : chance_below(4);
}

static void operate(int process, struct twin *twin) {
    struct call call = {CALL_OPERATE, {twin->id}, .count = 1 + chance_below(1 + chance_below(8))};
    struct twin next = *twin;
    int wanted = 0;
    int told = snprintf(story, sizeof story, "a semop with IPC_NOWAIT of");
    for (size_t i = 0; i < call.count; i++) {
        int at = chance_below(WIDTH);
        int by = chance_below(2) ? amount() : -amount();
        bool marked = chance_below(2);
        call.ops[i] = (struct sembuf){at, by, IPC_NOWAIT | (marked ? SEM_UNDO : 0)};
        told += TELL(" {%d, %d%s}", at, by, marked ? ", SEM_UNDO" : "");
        int value = next.value[at] += by;
        int adjustment = next.adjustment[at][process] -= marked ? by : 0;
        if (wanted == 0 && (value < 0 || (by == 0 && value > 0))) {
            wanted = -EAGAIN;
        } else if (wanted == 0 && (value > SEM_VALUE_MAX || adjustment > SEM_VALUE_MAX ||
                                   adjustment < -SEM_VALUE_MAX)) {
            wanted = -ERANGE;
        }
    }
    expect(process, call, wanted, "its result");
    *twin = wanted == 0 ? next : *twin;
}

static void set(int process, struct twin *twin) {
    int at = chance_below(WIDTH);
    twin->value[at] = amount();
    for (int i = 0; i < PROCESSES; i++) {
        twin->adjustment[at][i] = 0;
    }
    snprintf(story, sizeof story, "SETVAL");
    expect(process, (struct call){CALL_CONTROL, .arg = {twin->id, at, SETVAL, twin->value[at]}}, 0,
           "its result");
}

static void leave(int process) {
    for (struct twin *twin = twins; twin < twins + SETS; twin++) {
        for (int at = 0; at < WIDTH; at++) {
            int value = twin->value[at] + twin->adjustment[at][process];
            twin->value[at] = value > SEM_VALUE_MAX ? SEM_VALUE_MAX : value > 0 ? value : 0;
            twin->adjustment[at][process] = 0;
        }
    }
    snprintf(story, sizeof story, "an exit (which adjustments should it have had by then?)");
    run(process, (struct call){.kind = CALL_EXIT});
}

static void renew(int process, struct twin *twin) {
    snprintf(story, sizeof story, "a set was removed and another made");
    run(process, (struct call){CALL_CONTROL, .arg = {twin->id, 0, IPC_RMID}});
    *twin = (struct twin){.id = run(process, (struct call){CALL_GET, .arg = {IPC_PRIVATE, WIDTH}})};
}

TEST(drawn_calls_do_as_the_task_says) {
    for (int i = 0; i < SETS; i++) {
        twins[i].id = -1;
        renew(0, &twins[i]);
    }
    for (int i = 0; i < CALLS; i++) {
        int process = chance_below(PROCESSES);
        struct twin *twin = &twins[chance_below(SETS)];
        int kind = chance_below(50);
        if (kind == 0) {
            renew(process, twin);
        } else if (kind < 4) {
            set(process, twin);
        } else if (kind < 8) {
            leave(process);
        } else {
            operate(process, twin);
        }
        for (twin = twins; twin < twins + SETS; twin++) {
            for (int at = 0; at < WIDTH; at++) {
                expect(0, (struct call){CALL_CONTROL, .arg = {twin->id, at, GETVAL}},
                       twin->value[at], "a semaphore");
            }
        }
    }
}
