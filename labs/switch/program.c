// A program that is made of drawn values. See program.h.
#include "labs/switch/program.h"

#include "abi/errno.h"
#include "labs/runner/scenario.h"
#include "lib/string.h"
#include "sim/chance.h"

#define LOCALS_BYTES 1024 // that a program overwrites below its sp

static uint64_t draw_word(void) {
    static const uint64_t edges[] = {
        0, 1, UINT64_MAX, (uint64_t)-EINTR, (uint64_t)-EFAULT, 1UL << 31, 1UL << 32, 1UL << 63};
    if (chance_below(4) == 0) {
        return ONE_OF(edges);
    }
    uint64_t word = 0;
    for (int part = 0; part < 4; part++) {
        word = word << 16 | (uint64_t)chance_below(1 << 16);
    }
    return word;
}

// An address of code. It is never SIG_DFL or SIG_IGN.
static uintptr_t draw_code(void) {
    static const uintptr_t bases[] = {0x10000, 0x80000000, 0x3000000000};
    uintptr_t base = ONE_OF(bases);
    return base + 2 * (uintptr_t)chance_below(10000);
}

void program_start(int slot, pid_t pid) {
    static const uintptr_t tops[] = {0x4000000000, 0x100000000 + 4096, 0x80000000 + 4096,
                                     STACK_BYTES + 4096};
    model_start(slot, pid, ONE_OF(tops));
    program_use_stack();
}

int draw_signal(void) {
    static const int signals[] = {1, SIGINT, SIGUSR1, SIGSEGV, SIGCHLD, 31, 32, 33, 63, SIGNAL_MAX};
    int signal = chance_below(4) == 0 ? chance_between(1, SIGNAL_MAX) : ONE_OF(signals);
    return signal == SIGKILL ? SIGABRT : signal;
}

signal_set draw_set(void) {
    signal_set set = 0;
    for (int count = chance_below(4); count > 0; count--) {
        set |= signal_bit(draw_signal());
    }
    return chance_below(8) == 0 ? ~set : set;
}

void program_catch(int signal, int flags, signal_set mask) {
    scenario_tell("signal %d gets a handler%s%s%s%s%s", signal, mask != 0 ? ", with the mask " : "",
                  mask != 0 ? set_text(mask) : "", flags & SA_RESTART ? ", SA_RESTART" : "",
                  flags & SA_NODEFER ? ", SA_NODEFER" : "",
                  flags & SA_RESETHAND ? ", SA_RESETHAND" : "");
    struct signal_action action = {.mask = mask, .flags = flags};
    action.handler = (void (*)(int))draw_code();
    action.restorer = (void (*)(void))draw_code();
    signal_set_action(signal, &action);
}

void program_compute(void) {
    struct user_context *user = &this_proc()->user;
    uintptr_t sp = user->registers.sp;
    uint64_t x[32];
    for (int i = 0; i < 32; i++) {
        x[i] = draw_word();
    }
    memcpy(&user->registers, x, sizeof x);
    user->registers.pc = draw_code();
    user->registers.sp = sp;

    if (chance_below(2) == 0) {
        user->uses_float = true; // as the trap does at a program's first such instruction
        for (int i = 0; i < 32; i++) {
            user->floats.f[i] = draw_word();
        }
        user->floats.fcsr = draw_word() % 256;
    }

    uint8_t *locals = model_memory(sp - LOCALS_BYTES, LOCALS_BYTES);
    if (locals != NULL) {
        memset(locals, chance_below(256), LOCALS_BYTES);
    }
}

void program_use_stack(void) {
    static const int sizes[] = {0, 0, 16, 8, 1, 15, 17, 4, 256, 1000};
    this_proc()->user.registers.sp -= (uint64_t)ONE_OF(sizes);
}

void program_ruin_stack(void) {
    uintptr_t top = model_stack_top();
    const uintptr_t places[] = {
        0,          8, 100, top - STACK_BYTES - 16, top + 2 * FRAME_MAX, KERNEL_OFFSET + 0x80200000,
        UINT64_MAX,
    };
    this_proc()->user.registers.sp = ONE_OF(places);
    scenario_tell("sp is 0x%lx, outside the stack", (unsigned long)this_proc()->user.registers.sp);
}

void program_return(const struct layer *layer) {
    this_proc()->user.registers.sp = layer->frame;
    program_compute();
    judge_return(layer);
}
