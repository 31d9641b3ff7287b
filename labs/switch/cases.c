// The cases that a drawn scenario would seldom reach: deaths, deep nesting and forged frames.
#include "abi/errno.h"
#include "labs/runner/scenario.h"
#include "labs/switch/program.h"
#include "lib/string.h"
#include "proc/signal_mask.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define DEEP 300 // handlers, one inside another

static const int errors[] = {-EFAULT, -ENOMEM, -EIO};

// Each step has a new process.
static void repeat(int steps, void (*step)(void)) {
    scenarios_run((struct scenarios){.count = 1, .steps = steps, .step = step});
}

// Returns the signal.
static int start_with_handler(void) {
    program_start(chance_below(PROCESSES), 7);
    int signal = draw_signal();
    program_catch(signal, 0, 0);
    program_compute();
    return signal;
}

static void enter_handler(int signal, struct layer *layer) {
    scenario_tell("psig(%d)", signal);
    judge_psig(signal, layer);
}

// It makes no difference if the stack is bad, or if other signals have handlers.
static void die_by_default(void) {
    int caught = start_with_handler();
    int signal = chance_below(4) == 0 ? SIGKILL : draw_signal();
    if (signal == caught || (this_proc()->signals.ignored & signal_bit(signal))) {
        return;
    }
    if (chance_below(4) == 0) {
        program_ruin_stack();
    }
    scenario_tell("psig(%d), which has no handler", signal);
    judge_psig(signal, &(struct layer){0});
}

TEST(handlers_that_are_missing_end_the_process) {
    repeat(100, die_by_default);
}

static void enter_with_bad_stack(void) {
    int signal = start_with_handler();
    if (chance_below(4) == 0) {
        scenario_tell("the stack has only 16 bytes left");
        this_proc()->user.registers.sp = model_stack_top() - STACK_BYTES + 16;
    } else {
        program_ruin_stack();
    }
    enter_handler(signal, &(struct layer){0});
}

TEST(handlers_need_a_stack) {
    repeat(60, enter_with_bad_stack);
}

// Fails each copy in turn, until the call makes too few to meet its failure.
static void fail_each_copy(bool on_return) {
    int error = ONE_OF(errors);
    int successes = 0;
    do {
        struct layer layer;
        int signal = start_with_handler();
        if (on_return) {
            enter_handler(signal, &layer);
        }
        scenario_tell("copy number %d from now will fail with %d", successes + 1, error);
        model_fail_copy(successes, error);
        if (on_return) {
            scenario_tell("the handler returns");
            program_return(&layer);
        } else {
            enter_handler(signal, &layer);
        }
        successes++;
    } while (deeds.failure_was_planned);
}

static void fail_each_copy_out(void) {
    fail_each_copy(false);
}

TEST(handlers_are_not_entered_after_a_copy_fails) {
    repeat(30, fail_each_copy_out);
}

static void fail_each_copy_in(void) {
    fail_each_copy(true);
}

TEST(returning_ends_the_process_if_a_copy_fails) {
    repeat(30, fail_each_copy_in);
}

static void return_with_bad_stack(void) {
    enter_handler(start_with_handler(), &(struct layer){0});
    program_ruin_stack();
    scenario_tell("signal_return()");
    judge_return(NULL);
}

TEST(returning_needs_a_stack) {
    repeat(40, return_with_bad_stack);
}

static void nest_deeply(void) {
    static struct layer layers[DEEP];
    int signal = start_with_handler();
    scenario_tell("%d handlers begin, one inside another, and then return", DEEP);
    for (int depth = 0; depth < DEEP; depth++) {
        signal_set_mask(0);
        program_compute();
        judge_psig(signal, &layers[depth]);
    }
    for (int depth = DEEP - 1; depth >= 0; depth--) {
        program_return(&layers[depth]);
    }
}

TEST(returning_from_any_depth) {
    repeat(1, nest_deeply);
}

// The frame's layout is the answer's own, so each of its words is forged in turn. Past the last,
// the whole frame is.
static size_t forged_offset;

static void choose_word(int number) {
    forged_offset = (size_t)number * sizeof(uint64_t);
}

static void forge_frame(int byte) {
    struct layer layer;
    enter_handler(start_with_handler(), &layer);
    size_t size = deeds.end - layer.frame;
    uint8_t *frame = model_memory(layer.frame, size);
    if (forged_offset + sizeof(uint64_t) <= size) {
        scenario_tell("the handler fills the word at offset %zu of its frame with the byte 0x%x",
                      forged_offset, byte);
        memset(frame + forged_offset, byte, sizeof(uint64_t));
    } else {
        scenario_tell("the handler fills its frame with the byte 0x%x", byte);
        memset(frame, byte, size);
    }
    scenario_tell("it returns");
    judge_return(NULL);
}

static void forge_with_ones_and_zeros(void) {
    forge_frame(0xff);
    forge_frame(0);
}

TEST(masks_and_all_else_are_safe_from_a_forged_frame) {
    scenarios_run(
        (struct scenarios){.count = 100, .steps = 1, choose_word, forge_with_ones_and_zeros});
}

// signal_deliver is given, but it is in the file that is handed in.
static void deliver_two(void) {
    program_start(0, 7);
    program_catch(SIGINT, 0, 0);
    program_catch(SIGTERM, 0, 0);
    scenario_tell("both become pending, and return_to_user calls signal_deliver");
    this_task()->pending = signal_bit(SIGINT) | signal_bit(SIGTERM);
    model_call(signal_deliver);
    if (this_task()->pending != 0 || this_proc()->user.registers.a[0] != SIGTERM) {
        scenario_fail(NULL, "signal_deliver should call psig for each signal that issig finds");
    }
}

TEST(calls_end_with_every_signal_delivered) {
    repeat(1, deliver_two);
}
