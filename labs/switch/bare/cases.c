// What steps 1 to 3 of the task ask of each function of context.S.
#include "arch/context.h"
#include "arch/riscv.h"
#include "labs/switch/bare/trial.h"
#include "lib/string.h"

#define TRIALS 40

#define CONVENTION TASK_SAYS("Keep to the calling convention")

// The numbers of the registers s0 to s11.
static const int saved[12] = {8, 9, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27};

static void expect_kept(int number) {
    expect_register(number, before.x[number], CONVENTION);
}

// What the caller of any function may count on.
static void expect_plain_return(void) {
    expect_register(PC, before.x[RA], CONVENTION);
    expect_kept(SP);
    expect_kept(GP);
    expect_kept(TP);
    for (int i = 0; i < 12; i++) {
        expect_kept(saved[i]);
    }
    expect_no_other_change();
}

// Each of these four makes one trial, and returns what trial_run did.

static bool try_switch(bool edges, int interrupt) {
    struct object from = {.name = "from", .kind = KERNEL_CONTEXT, .is_filled = true};
    struct object to = {.name = "to", .kind = KERNEL_CONTEXT};
    trial_begin("context_switch", context_switch, edges);
    trial_pass(&from);
    trial_pass(&to);
    to.words[0] = trial_destination();
    to.words[1] = trial_stack(1);
    struct kernel_context next;
    memcpy(&next, to.words, sizeof next);
    bool interrupted = trial_run(interrupt);

    const char *rule = TASK_SAYS("saves ra, sp and s0 to s11 in *from");
    expect_member(&from, 0, before.x[RA], rule);
    expect_member(&from, 1, before.x[SP], rule);
    for (int i = 0; i < 12; i++) {
        expect_member(&from, 2 + i, before.x[saved[i]], rule);
    }

    rule = TASK_SAYS("It loads sp and s0 to s11 from *to, and goes on at the address to->ra");
    expect_register(SP, next.sp, rule);
    for (int i = 0; i < 12; i++) {
        expect_register(saved[i], next.s[i], rule);
    }
    expect_register(PC, next.ra, rule);
    expect_kept(GP);
    expect_kept(TP);
    expect_no_other_change();
    return interrupted;
}

// The registers are those of a context that sched_add_task has made, with ra still as it was there.
static bool try_begin(bool edges, int interrupt) {
    trial_begin("context_begin", context_begin, edges);
    for (int i = 0; i < 12; i++) {
        before.x[saved[i]] = 0;
    }
    before.x[RA] = before.x[PC];
    before.x[saved[1]] = trial_destination();
    bool interrupted = trial_run(interrupt);

    expect_register(PC, before.x[saved[1]],
                    TASK_SAYS("context_begin goes to the function whose address is in s1"));
    expect_register(RA, 0, TASK_SAYS("That function must start with 0 in ra"));
    expect_kept(SP);
    expect_kept(saved[0]); // the frame pointer, whose 0 also ends a backtrace
    expect_kept(GP);
    expect_kept(TP);
    expect_no_other_change();
    return interrupted;
}

static bool try_float_save(bool edges, int interrupt) {
    struct object floats = {.name = "floats", .kind = FLOAT_REGISTERS, .is_filled = true};
    trial_begin("float_save", float_save, edges);
    trial_pass(&floats);
    before.status |= SSTATUS_FS_ON;
    bool interrupted = trial_run(interrupt);

    const char *rule =
        TASK_SAYS("stores f0 to f31 and fcsr in *floats, and leaves those registers as they are");
    for (int i = 0; i < 32; i++) {
        expect_member(&floats, i, before.f[i], rule);
        expect_float(i, before.f[i], rule);
    }
    expect_member(&floats, 32, before.fcsr, rule);
    expect_float(32, before.fcsr, rule);
    expect_plain_return();
    return interrupted;
}

static bool try_float_restore(bool edges, int interrupt) {
    struct object floats = {.name = "floats", .kind = FLOAT_REGISTERS};
    trial_begin("float_restore", float_restore, edges);
    trial_pass(&floats);
    floats.words[32] %= 256;
    uint64_t values[33];
    memcpy(values, floats.words, sizeof values);
    before.status |= SSTATUS_FS_ON;
    bool interrupted = trial_run(interrupt);

    for (int i = 0; i <= 32; i++) {
        expect_float(i, values[i], TASK_SAYS("float_restore(floats) loads all of them from there"));
    }
    expect_plain_return();
    return interrupted;
}

// The plainest trials come first, since their failures are the easiest to understand.
static void test(bool (*try)(bool edges, int interrupt)) {
    for (int i = 0; i < TRIALS; i++) {
        try(false, 0);
    }
    for (int i = 0; i < TRIALS; i++) {
        try(true, 0);
    }

    // An interrupt comes one instruction later each time, until it is too late for the function.
    int interrupt = 1;
    while (try(false, interrupt)) {
        interrupt++;
    }
}

int main(void) {
    machine_start();
    const char *name = machine_test_name();
    if (strcmp(name, "switch") == 0) {
        test(try_switch);
    } else if (strcmp(name, "begin") == 0) {
        test(try_begin);
    } else {
        test(try_float_save);
        test(try_float_restore);
    }
    machine_finish("passed\n");
}
