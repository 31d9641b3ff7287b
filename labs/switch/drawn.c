// Scenarios that are drawn from the seed. judge.c compares each call in them with the task.
#include "abi/errno.h"
#include "labs/runner/scenario.h"
#include "labs/switch/program.h"
#include "lib/string.h"
#include "proc/signal_mask.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define DEPTH_MAX 40
#define BYSTANDER (PROCESSES - 1) // the slot of the process that runs while another sleeps

// The last step of the task that a scenario needs.
static int last_step;

// For each process, the handlers that it is in. The innermost is the last.
static struct nest {
    struct layer layers[DEPTH_MAX];
    int depth;
} nests[PROCESSES];

static void run(int step_of_task, void (*begin)(int number), void (*step)(void)) {
    last_step = step_of_task;
    judge_masks = last_step >= 8;
    scenarios_run((struct scenarios){.count = 24, .steps = 150, begin, step});
}

static void change_mask(void) {
    signal_set mask = draw_set();
    scenario_tell("the program sets its mask to %s", set_text(mask & ~signal_bit(SIGKILL)));
    signal_set_mask(mask);
}

static void ignore_a_signal(void) {
    int signal = draw_signal();
    scenario_tell("the program ignores signal %d", signal);
    signal_set_action(signal, &(struct signal_action){.handler = SIG_IGN});
}

// Even an ignored signal can become pending, if its action changes while it is being sent.
static void send_a_signal(void) {
    int signal = chance_below(12) == 0 ? SIGKILL : draw_signal();
    bool ignored = this_proc()->signals.ignored & signal_bit(signal);
    scenario_tell("signal %d becomes pending%s", signal, ignored ? " (it is in `ignored`)" : "");
    this_task()->pending |= signal_bit(signal);
}

static void suspend(signal_set mask) {
    scenario_tell("sigsuspend(%s) ends", set_text(mask & ~signal_bit(SIGKILL)));
    signal_suspend(mask);
}

// Choosing a signal.

static void begin_choosing(int number) {
    bool is_init = number % 4 == 3;
    if (is_init) {
        scenario_tell("the process is init");
    }
    program_start(1, is_init ? INIT_PID : 7);
    program_compute();
}

static void step_choosing(void) {
    int kind = chance_below(20);
    if (kind < 9) {
        send_a_signal();
    } else if (kind < 11) {
        change_mask();
    } else if (kind < 13) {
        ignore_a_signal();
    } else if (kind < 15) {
        program_catch(draw_signal(), 0, 0);
    } else {
        bool suspends = last_step >= 9 && chance_below(2) == 0;
        if (suspends) {
            suspend(draw_set());
        }
        if (suspends && chance_below(2) == 0) {
            send_a_signal();
        }
        scenario_tell("issig()");
        judge_issig();
        signal_restore_mask(); // if it found a signal, as the return from the handler would
    }
}

TEST(choosing_in_drawn_scenarios) {
    run(4, begin_choosing, step_choosing);
}

TEST(calls_with_a_temporary_mask_in_drawn_scenarios) {
    run(9, begin_choosing, step_choosing);
}

// Frames.

static void maybe_fail_a_copy(void) {
    static const int errors[] = {-EFAULT, -ENOMEM, -EIO};
    if (chance_below(6) == 0) {
        int error = ONE_OF(errors);
        scenario_tell("the next copy will fail with %d", error);
        model_fail_copy(0, error);
    }
}

// Each step has a new process.
static void step_with_frame(void) {
    static const size_t sizes[] = {1,   8,   15,  16,   17,   100,      255,
                                   256, 536, 544, 4096, 4097, FRAME_MAX};
    size_t size = ONE_OF(sizes);
    program_start(chance_below(PROCESSES), 7);
    program_compute();

    // Often the frame only just fits at one end of the stack, or only just does not.
    uintptr_t top = model_stack_top();
    const uintptr_t places[] = {top - STACK_BYTES + size, top - size, top - 2 * FRAME_MAX};
    uint64_t *sp = &this_proc()->user.registers.sp;
    *sp = ONE_OF(places);
    *sp += (uint64_t)(chance_below(2) == 0 ? chance_between(-1, 1) : chance_between(-20, 20));
    if (chance_below(8) == 0) {
        program_ruin_stack();
    } else {
        scenario_tell("sp is 0x%lx, and the stack is from 0x%lx up to 0x%lx", (unsigned long)*sp,
                      (unsigned long)(top - STACK_BYTES), (unsigned long)top);
    }
    maybe_fail_a_copy();

    static uint8_t frame[2 * FRAME_MAX];
    for (size_t i = 0; i < size; i++) {
        frame[i] = (uint8_t)chance_below(256);
    }
    if (chance_below(2) == 0) {
        scenario_tell("signal_push_frame(frame, %zu)", size);
        judge_push(frame, size);
    } else {
        if (model_memory(*sp, size) != NULL) {
            memcpy(model_memory(*sp, size), frame, size);
        }
        scenario_tell("signal_read_frame(frame, %zu)", size);
        judge_read(size);
    }
}

TEST(frames_in_drawn_scenarios) {
    run(5, NULL, step_with_frame);
}

// Handlers.

// The frames of the two processes must not get mixed up.
static void bystander_takes_a_signal(void) {
    model_switch(BYSTANDER);
    struct proc *self = this_proc();
    self->user.registers.sp = model_stack_top();
    program_compute();
    self->signals.actions[SIGHUP].handler = (void (*)(int))0x20000;
    psig(SIGHUP);
    if (last_step >= 7) {
        signal_return();
    }
}

static void begin_with_handlers(int number) {
    for (int slot = PROCESSES - 1; slot >= 0; slot--) {
        program_start(slot, 10 + slot);
    }
    if (number >= 16) {
        scenario_tell("whenever a copy sleeps, another process takes a signal");
        model_while_asleep = bystander_takes_a_signal;
    }
}

static struct nest *own_nest(void) {
    return &nests[this_task()->slot];
}

static int draw_flags(void) {
    int flags = chance_below(2) == 0 ? SA_RESTART : 0;
    if (last_step >= 8 && chance_below(3) == 0) {
        flags |= SA_NODEFER;
    }
    if (last_step >= 8 && chance_below(3) == 0) {
        flags |= SA_RESETHAND;
    }
    return flags;
}

// Returns a signal that has a handler, and that the mask lets through.
static int prepare_a_signal(void) {
    int signal = draw_signal();
    void (*handler)(int) = this_proc()->signals.actions[signal].handler;
    if (handler == SIG_DFL || handler == SIG_IGN || chance_below(2) == 0) {
        int flags = draw_flags();
        signal_set mask = last_step >= 8 ? draw_set() : 0;
        if (last_step >= 8 && chance_below(6) == 0) {
            mask |= signal_bit(signal);
        }
        program_catch(signal, flags, mask);
    }
    if (this_task()->blocked & signal_bit(signal)) {
        scenario_tell("signal %d is unblocked", signal);
        signal_change_mask(SIG_UNBLOCK, signal_bit(signal));
    }
    this_task()->pending &= ~signal_bit(signal);
    return signal;
}

static void enter_handler(int signal) {
    struct nest *nest = own_nest();
    scenario_tell("psig(%d)", signal);
    judge_psig(signal, &nest->layers[nest->depth]);
    nest->depth++;
}

static void interrupt_a_call(int signal) {
    struct registers *registers = &this_proc()->user.registers;
    if (chance_below(2) == 0) {
        scenario_tell("a read is interrupted");
        signal_allow_restart(registers->a[0]);
    } else {
        if (chance_below(2) == 0) {
            change_mask();
        }
        suspend(draw_set() & ~signal_bit(signal));
    }
    registers->a[0] = (uint64_t)-EINTR;
}

// The program runs for a while, and then gets one signal, or two at once.
static void deliver(void) {
    if (own_nest()->depth + 2 > DEPTH_MAX) {
        return;
    }
    int signal = prepare_a_signal();
    program_use_stack();
    program_compute();
    if (last_step >= 9 && chance_below(3) != 0) {
        interrupt_a_call(signal);
    }
    enter_handler(signal);
    if (chance_below(4) == 0) {
        enter_handler(prepare_a_signal());
    }
}

static void return_from_handler(void) {
    struct nest *nest = own_nest();
    if (nest->depth > 0) {
        scenario_tell("the innermost handler returns");
        nest->depth--;
        program_return(&nest->layers[nest->depth]);
    }
}

static void jump_out_of_handler(void) {
    struct nest *nest = own_nest();
    if (nest->depth > 0) {
        scenario_tell("the innermost handler leaves by longjmp");
        nest->depth--;
        this_proc()->user.registers.sp = nest->layers[nest->depth].x[2];
    }
}

static void change_process(void) {
    int slot = (int)(this_task()->slot + 1 + (size_t)chance_below(BYSTANDER - 1)) % BYSTANDER;
    if (chance_below(2) == 0) {
        scenario_tell("the process forks, and the child runs as process %d", slot);
        nests[slot] = *own_nest();
        model_fork(slot);
    } else {
        scenario_tell("process %d runs", slot);
    }
    model_switch(slot);
}

static void step_with_handlers(void) {
    int kind = chance_below(24);
    if (kind < 8) {
        deliver();
    } else if (kind < 16 && last_step >= 7) {
        return_from_handler();
    } else if (kind < 17) {
        jump_out_of_handler();
    } else if (kind < 19) {
        change_process();
    } else if (kind < 21) {
        change_mask();
    } else if (kind < 22) {
        ignore_a_signal();
    } else {
        send_a_signal();
    }
}

TEST(handlers_in_drawn_scenarios) {
    run(6, begin_with_handlers, step_with_handlers);
}

TEST(returning_in_drawn_scenarios) {
    run(7, begin_with_handlers, step_with_handlers);
}

TEST(masks_in_drawn_scenarios) {
    run(8, begin_with_handlers, step_with_handlers);
}

TEST(calls_in_drawn_scenarios) {
    run(9, begin_with_handlers, step_with_handlers);
}
