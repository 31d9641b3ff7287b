// Comparing what kernel/proc/signal.c does with what the task says. See judge.h.
#include "labs/switch/judge.h"

#include "abi/errno.h"
#include "labs/runner/scenario.h"
#include "lib/format.h"
#include "lib/string.h"

#define RUBBISH 0xa5

#define NOTHING_ELSE TASK_SAYS("Change nothing in the process that a step does not ask for")

enum { PC = 0, RA = 1, SP = 2, A0 = 10 };

bool judge_masks;

// The running process, as it was before the call.
static struct proc old_proc;
static struct task old_task;

// The arguments and the result of the call.
static int its_signal;
static void *its_buffer;
static const void *its_frame;
static size_t its_size;
static long result;

static const char *const register_names[32] = {
    "pc", "ra", "sp", "gp", "tp",  "t0",  "t1", "t2", "s0", "s1", "a0",
    "a1", "a2", "a3", "a4", "a5",  "a6",  "a7", "s2", "s3", "s4", "s5",
    "s6", "s7", "s8", "s9", "s10", "s11", "t3", "t4", "t5", "t6",
};

const char *set_text(signal_set set) {
    static char texts[4][64];
    static size_t turn;
    char *text = texts[turn++ % 4];
    size_t room = sizeof texts[0];

    // A set that has most signals is shorter to give by those that it lacks.
    bool inverted = __builtin_popcountll(set) > SIGNAL_MAX / 2;
    size_t used = format_string(text, room, "%s{", inverted ? "all but " : "");
    const char *comma = "";
    for (int signal = 1; signal <= SIGNAL_MAX; signal++) {
        if (((set & signal_bit(signal)) != 0) != inverted) {
            used += format_string(text + used, room - used, "%s%d", comma, signal);
            comma = ", ";
        }
    }
    format_string(text + used, room - used, "}");
    return text;
}

static void call(void (*body)(void)) {
    memcpy(&old_proc, this_proc(), sizeof old_proc);
    memcpy(&old_task, this_task(), sizeof old_task);
    model_call(body);
}

// What several functions have in common.

static void expect_alive(const char *function) {
    if (deeds.died_of != 0) {
        scenario_fail(NULL, "%s should let the process go on, but it dies of signal %d", function,
                      deeds.died_of);
    }
}

// For a call in which a copy has failed.
static void expect_segv(const char *function, const char *rule) {
    if (deeds.died_of == 0) {
        scenario_fail(rule, "%s goes on after a copy has returned %d", function, deeds.copy_error);
    }
    if (deeds.died_of != SIGSEGV || !deeds.was_reported) {
        scenario_fail(rule, "%s calls %s with signal %d", function,
                      deeds.was_reported ? "signal_die" : "signal_exit", deeds.died_of);
    }
}

static void expect_register(const char *function, int number, uint64_t value, const char *rule) {
    uint64_t x[32];
    memcpy(x, &this_proc()->user.registers, sizeof x);
    if (x[number] != value) {
        scenario_fail(rule, "after %s, %s is 0x%lx, and should be 0x%lx", function,
                      register_names[number], (unsigned long)x[number], (unsigned long)value);
    }
}

static void expect_floats(const char *function, const struct float_registers *expected,
                          const char *rule) {
    const struct float_registers *floats = &this_proc()->user.floats;
    for (int i = 0; i < 32; i++) {
        if (floats->f[i] != expected->f[i]) {
            scenario_fail(rule, "after %s, f%d is 0x%lx, and should be 0x%lx", function, i,
                          (unsigned long)floats->f[i], (unsigned long)expected->f[i]);
        }
    }
    if (floats->fcsr != expected->fcsr) {
        scenario_fail(rule, "after %s, fcsr is 0x%lx, and should be 0x%lx", function,
                      (unsigned long)floats->fcsr, (unsigned long)expected->fcsr);
    }
}

// `changed` has a bit for each register that is not judged here.
static void expect_other_registers(const char *function, uint32_t changed, const char *rule) {
    uint64_t old[32];
    memcpy(old, &old_proc.user.registers, sizeof old);
    for (int number = 0; number < 32; number++) {
        if (!(changed & 1U << number)) {
            expect_register(function, number, old[number], rule);
        }
    }
    expect_floats(function, &old_proc.user.floats, rule);
}

static void expect_mask(const char *function, signal_set mask, const char *rule) {
    const struct task *task = this_task();
    mask &= ~signal_bit(SIGKILL);
    if (task->blocked == (mask | signal_bit(SIGKILL))) {
        scenario_fail(TASK_SAYS("Change the mask only with signal_set_mask"),
                      "after %s, SIGKILL is blocked", function);
    }
    if (task->blocked != mask) {
        scenario_fail(rule, "after %s the mask is %s, and should be %s", function,
                      set_text(task->blocked), set_text(mask));
    }
    if (task->ignored != (this_proc()->signals.ignored & ~mask)) {
        scenario_fail(TASK_SAYS("Change the mask only with signal_set_mask"),
                      "after %s, the task's set `ignored` does not fit its mask", function);
    }
}

// The signals that a change of the mask may throw away.
static signal_set ignored_before(void) {
    return old_proc.signals.ignored & ~signal_bit(SIGKILL);
}

static void expect_pending(const char *function, signal_set kept, signal_set gone,
                           const char *rule) {
    signal_set pending = this_task()->pending;
    if (kept & ~pending) {
        scenario_fail(rule, "%s loses the pending %s", function, set_text(kept & ~pending));
    }
    gone |= ~old_task.pending;
    if (pending & gone) {
        scenario_fail(rule, "after %s, %s should not be pending", function,
                      set_text(pending & gone));
    }
}

// Judges all of the process but its registers, its mask and its pending signals.
static void expect_rest_unchanged(const char *function, const char *rule) {
    struct proc proc;
    memcpy(&proc, this_proc(), sizeof proc);
    for (int signal = 0; signal <= SIGNAL_MAX; signal++) {
        const struct signal_action *old = &old_proc.signals.actions[signal];
        const struct signal_action *now = &proc.signals.actions[signal];
        if (now->handler != old->handler || now->restorer != old->restorer ||
            now->mask != old->mask || now->flags != old->flags) {
            scenario_fail(rule, "%s changes the action of signal %d", function, signal);
        }
    }
    if (proc.signals.ignored != old_proc.signals.ignored) {
        scenario_fail(rule, "%s changes signals.ignored", function);
    }

    // The given functions keep these.
    proc.user = old_proc.user;
    memcpy(&proc.signals, &old_proc.signals, sizeof proc.signals);
    memcpy(proc.causes, old_proc.causes, sizeof proc.causes);
    memcpy(&proc.last_cause, &old_proc.last_cause, sizeof proc.last_cause);

    struct task task;
    memcpy(&task, this_task(), sizeof task);
    task.blocked = old_task.blocked;
    task.ignored = old_task.ignored;
    task.pending = old_task.pending;

    // Both sides were copied byte for byte, so even their padding is alike.
    if (memcmp((char *)&proc, (char *)&old_proc, sizeof proc) != 0) {
        scenario_fail(rule, "%s changes another member of the struct proc", function);
    }
    if (memcmp((char *)&task, (char *)&old_task, sizeof task) != 0) {
        scenario_fail(rule, "%s changes another member of the struct task", function);
    }
}

// For the functions of step 5.
static void expect_signals_unchanged(const char *function) {
    expect_mask(function, old_task.blocked, NOTHING_ELSE);
    expect_pending(function, old_task.pending, 0, NOTHING_ELSE);
    expect_rest_unchanged(function, NOTHING_ELSE);
}

// Step 4.

static void call_issig(void) {
    result = issig();
}

int judge_issig(void) {
    call(call_issig);
    expect_alive("issig");

    const char *rule = TASK_SAYS("issig returns the lowest-numbered signal that is pending, is not "
                                 "blocked and is not ignored, or 0 if there is none");
    const char *mask_rule = NOTHING_ELSE;
    signal_set wanted = old_task.pending & ~ignored_before();
    signal_set mask = old_task.blocked;
    bool stays_saved = old_proc.signals.mask_is_saved;
    if (stays_saved) {
        mask_rule = TASK_SAYS("If a handler is to run, the temporary mask is the one in force");
    }
    if (stays_saved && (wanted & ~mask) == 0) {
        mask_rule =
            TASK_SAYS("If issig finds no signal under the temporary mask, it puts the saved "
                      "one back");
        rule = TASK_SAYS("It then looks again, since that mask may let a pending signal through");
        mask = old_proc.signals.saved_mask;
        stays_saved = false;
    }
    expect_mask("issig", mask, mask_rule);
    if (this_proc()->signals.mask_is_saved != stays_saved) {
        scenario_fail(mask_rule, "after issig, mask_is_saved should be %d", stays_saved);
    }

    int expected = __builtin_ffsll((long long)(wanted & ~mask));
    if (expected == SIGKILL && (old_proc.signals.ignored & signal_bit(SIGKILL))) {
        rule = TASK_SAYS("SIGKILL never counts as ignored");
    }
    if (result != expected) {
        scenario_fail(rule, "with %s pending, it returns %ld, and should return %d",
                      set_text(old_task.pending), result, expected);
    }

    signal_set taken = 0;
    signal_set passed_over = ignored_before() & ~mask;
    if (expected != 0) {
        taken = signal_bit(expected);
        passed_over &= taken - 1;
    }
    signal_set waiting = old_task.pending & old_task.blocked & mask;
    expect_pending("issig", 0, taken, TASK_SAYS("The signal that it returns is no longer pending"));
    expect_pending("issig", 0, passed_over,
                   TASK_SAYS("An ignored signal that it passes over is thrown away"));
    expect_pending("issig", (wanted | waiting) & ~taken, 0,
                   TASK_SAYS("Every other signal stays pending, even one that is both blocked and "
                             "ignored"));
    expect_other_registers("issig", 0, NOTHING_ELSE);
    expect_rest_unchanged("issig", NOTHING_ELSE);
    return expected;
}

// Step 5.

static void call_push(void) {
    result = signal_push_frame(its_frame, its_size);
}

void judge_push(const uint8_t *frame, size_t size) {
    const char *function = "signal_push_frame";
    const char *rule =
        TASK_SAYS("copies the frame to the highest multiple of 16 at which all of it "
                  "lies below sp");
    its_frame = frame;
    its_size = size;
    call(call_push);
    expect_alive(function);

    uintptr_t sp = old_proc.user.registers.sp;
    uintptr_t place = sp - size - (sp - size) % 16;
    const uint8_t *memory = model_memory(place, size);
    bool is_misplaced = deeds.lowest != place && deeds.copy_error == 0;
    if (deeds.end != 0 && (is_misplaced || deeds.end > sp)) {
        scenario_fail(rule, "it writes from 0x%lx up to 0x%lx, and the frame belongs at 0x%lx",
                      (unsigned long)deeds.lowest, (unsigned long)deeds.end, (unsigned long)place);
    }
    if (memory != NULL && deeds.copy_error != 0 && !deeds.failure_was_planned) {
        scenario_fail(rule, "it copies to a bad address, though the frame fits at 0x%lx",
                      (unsigned long)place);
    }

    if (deeds.copy_error != 0 || memory == NULL) {
        rule = TASK_SAYS("If the copy fails, it returns that error and leaves sp as it was");
        if (result >= 0 || (deeds.copy_error != 0 && result != deeds.copy_error)) {
            scenario_fail(rule, "it returns %ld, when the copy fails with %d", result,
                          deeds.copy_error != 0 ? deeds.copy_error : -EFAULT);
        }
        expect_register(function, SP, sp, rule);
    } else {
        if (memcmp(memory, frame, size) != 0) {
            scenario_fail(rule, "the bytes at 0x%lx are not the frame's", (unsigned long)place);
        }
        rule = TASK_SAYS("It sets sp to that address, and returns 0");
        expect_register(function, SP, place, rule);
        if (result != 0) {
            scenario_fail(rule, "it returns %ld", result);
        }
    }
    expect_other_registers(function, 1U << SP, NOTHING_ELSE);
    expect_signals_unchanged(function);
}

static void call_read(void) {
    signal_read_frame(its_buffer, its_size);
}

void judge_read(size_t size) {
    const char *function = "signal_read_frame";
    const char *rule = TASK_SAYS("copies the frame that is at sp into the kernel, and leaves sp as "
                                 "it is");
    static uint8_t buffer[2 * FRAME_MAX];
    memset(buffer, RUBBISH, sizeof buffer);
    its_buffer = buffer;
    its_size = size;
    call(call_read);

    const uint8_t *memory = model_memory(old_proc.user.registers.sp, size);
    if (deeds.failure_was_planned || memory == NULL) {
        expect_segv(function, TASK_SAYS("If the copy fails, it kills the process by calling "
                                        "signal_die with SIGSEGV"));
        return;
    }
    expect_alive(function);
    if (memcmp(buffer, memory, size) != 0) {
        scenario_fail(rule, "the bytes that it gives are not those at sp");
    }
    if (buffer[size] != RUBBISH) {
        scenario_fail(rule, "it writes past the end of a buffer of %zu bytes", size);
    }
    expect_other_registers(function, 0, rule);
    expect_signals_unchanged(function);
}

// Steps 6, 8 and 9.

static void call_psig(void) {
    psig(its_signal);
}

// Says what the program is to get back, by the process as it was before psig.
static void note_layer(const struct signal_action *action, struct layer *layer) {
    const struct signals *signals = &old_proc.signals;
    memcpy(layer->x, &old_proc.user.registers, sizeof layer->x);
    layer->floats = old_proc.user.floats;
    layer->had_saved_mask = signals->mask_is_saved;
    layer->mask = layer->had_saved_mask ? signals->saved_mask : old_task.blocked;
    layer->restarts = signals->restartable && (action->flags & SA_RESTART);
    if (layer->restarts) {
        layer->x[PC] -= ECALL_SIZE;
        layer->x[A0] = signals->first_argument;
    }
    layer->frame = this_proc()->user.registers.sp;
}

static void judge_entry(int signal, const struct signal_action *action) {
    const char *rule = TASK_SAYS("pc is the handler, ra is the restorer, a0 is the signal, and sp "
                                 "points to the frame");
    uintptr_t old_sp = old_proc.user.registers.sp;
    uintptr_t sp = this_proc()->user.registers.sp;
    if (deeds.end == 0) {
        scenario_fail(TASK_SAYS("Otherwise it pushes a signal frame"), "psig copies nothing out");
    }
    if (sp % STACK_ALIGNMENT != 0 || deeds.lowest < sp || deeds.end > old_sp) {
        scenario_fail(rule,
                      "psig moves sp from 0x%lx to 0x%lx, and writes from 0x%lx up to 0x%lx (sp "
                      "must be a multiple of 16, and the frame lie between the two)",
                      (unsigned long)old_sp, (unsigned long)sp, (unsigned long)deeds.lowest,
                      (unsigned long)deeds.end);
    }
    expect_register("psig", PC, (uintptr_t)action->handler, rule);
    expect_register("psig", RA, (uintptr_t)action->restorer, rule);
    expect_register("psig", A0, (uint64_t)signal, rule);
    expect_other_registers("psig", 1U << PC | 1U << RA | 1U << SP | 1U << A0,
                           TASK_SAYS("The other registers stay as they were"));
}

static void judge_mask_in_handler(int signal, const struct signal_action *action) {
    const char *rule = TASK_SAYS("the mask is the one that was in force, plus the action's mask, "
                                 "plus the signal itself");
    signal_set mask = old_task.blocked | action->mask;
    if (!(action->flags & SA_NODEFER)) {
        mask |= signal_bit(signal);
    }

    // The rule to quote depends on which signals are wrong.
    signal_set wrong = (this_task()->blocked ^ mask) & ~signal_bit(SIGKILL);
    if (wrong == signal_bit(signal) && (action->flags & SA_NODEFER)) {
        rule =
            TASK_SAYS("With SA_NODEFER in the action's flags the last of those three is left out");
    } else if (old_proc.signals.mask_is_saved) {
        rule =
            TASK_SAYS("If a handler is to run, the temporary mask is the one in force in step 8");
    }
    expect_mask("psig", mask, rule);

    if (this_proc()->signals.mask_is_saved) {
        scenario_fail(TASK_SAYS("signal_mask_after_handler gives the mask for the frame"),
                      "after psig, mask_is_saved is still set, so the saved mask would come back "
                      "while the handler runs");
    }
    if (this_proc()->signals.restartable) {
        scenario_fail(TASK_SAYS("Call it once for every handler"),
                      "psig does not call signal_restart_call, so a second signal could restart a "
                      "call that is over");
    }
}

// Afterwards the change that was asked for is part of old_proc and old_task too.
static void judge_reset(int signal) {
    struct proc *self = this_proc();
    if (self->signals.actions[signal].handler != SIG_DFL) {
        scenario_fail(TASK_SAYS("psig sets the action's handler to SIG_DFL"), "it is not SIG_DFL");
    }
    signal_set ignored = self->signals.ignored;
    signal_set fatal = self->task->fatal;
    signal_update_sets(self);
    if (self->signals.ignored != ignored || self->task->fatal != fatal) {
        scenario_fail(TASK_SAYS("Call signal_update_sets after that change"),
                      "the sets of ignored and fatal signals still count signal %d as caught",
                      signal);
    }
    old_proc.signals.actions[signal] = self->signals.actions[signal];
    old_proc.signals.ignored = ignored;
    old_task.fatal = fatal;
}

// Whether the stack had room for a frame of any likely size.
static bool has_room_for_frame(void) {
    return model_memory(old_proc.user.registers.sp - FRAME_MAX, FRAME_MAX) != NULL;
}

void judge_psig(int signal, struct layer *layer) {
    struct signal_action action = this_proc()->signals.actions[signal];
    its_signal = signal;
    call(call_psig);

    if (action.handler == SIG_DFL) {
        const char *rule = TASK_SAYS("If the action's handler is SIG_DFL, it ends the process by "
                                     "calling signal_exit");
        if (deeds.died_of == 0) {
            scenario_fail(rule, "psig returns");
        }
        if (deeds.died_of != signal || deeds.was_reported) {
            scenario_fail(rule, "psig(%d) calls %s with signal %d", signal,
                          deeds.was_reported ? "signal_die" : "signal_exit", deeds.died_of);
        }
        return;
    }
    if (deeds.copy_error != 0 || (deeds.died_of != 0 && !has_room_for_frame())) {
        expect_segv("psig", TASK_SAYS("If the frame cannot be pushed, psig calls signal_die with "
                                      "SIGSEGV"));
        if (deeds.failure_was_planned || !has_room_for_frame()) {
            return;
        }
    }
    expect_alive("psig");
    judge_entry(signal, &action);
    note_layer(&action, layer);

    if (judge_masks) {
        judge_mask_in_handler(signal, &action);
    }
    if (action.flags & SA_RESETHAND) {
        judge_reset(signal);
    }
    expect_pending("psig", old_task.pending & ~ignored_before(), 0, NOTHING_ELSE);
    expect_rest_unchanged("psig", NOTHING_ELSE);
}

// Steps 7, 8 and 9.

static void call_return(void) {
    result = signal_return();
}

static void judge_restored(const struct layer *layer) {
    const char *function = "signal_return";
    const char *rule = TASK_SAYS("The program then goes on with every register as it was before "
                                 "psig");
    const char *restart = TASK_SAYS("If the action has SA_RESTART, the call must start again when "
                                    "the handler returns");

    // As syscall_end does. If a0 was right until now, the fault is in the result.
    uint64_t *a0 = &this_proc()->user.registers.a[0];
    const char *a0_rule = rule;
    if (*a0 == layer->x[A0]) {
        a0_rule = TASK_SAYS("signal_return must return what the program is to find there");
    }
    *a0 = (uint64_t)result;

    expect_register(function, PC, layer->x[PC], layer->restarts ? restart : rule);
    for (int number = RA; number < 32; number++) {
        expect_register(function, number, layer->x[number], number == A0 ? a0_rule : rule);
    }
    expect_floats(function, &layer->floats, rule);

    if (judge_masks && layer->had_saved_mask) {
        expect_mask(
            function, layer->mask,
            TASK_SAYS("the saved mask is the one that comes back when the handler returns"));
    } else if (judge_masks) {
        expect_mask(function, layer->mask,
                    TASK_SAYS("When the handler returns, the mask is as it was before psig"));
    }
}

void judge_return(const struct layer *layer) {
    const char *function = "signal_return";
    call(call_return);
    if (deeds.failure_was_planned || model_memory(old_proc.user.registers.sp, 16) == NULL) {
        expect_segv(function, TASK_SAYS("That reads the frame, and kills the process as in step 5 "
                                        "if it cannot"));
        return;
    }

    const char *rule = NOTHING_ELSE;
    if (layer != NULL) {
        expect_alive(function);
        judge_restored(layer);
    } else if (deeds.died_of != 0) {
        return; // an answer may notice that a frame is forged
    } else {
        rule = TASK_SAYS("it must not get SIGKILL blocked, nor change anything in the kernel but "
                         "its own registers and mask");
        if (this_task()->blocked & signal_bit(SIGKILL)) {
            scenario_fail(rule, "after signal_return, SIGKILL is blocked");
        }
        if (this_proc()->signals.mask_is_saved || this_proc()->signals.restartable) {
            scenario_fail(rule, "signal_return sets mask_is_saved or restartable");
        }
        expect_mask(function, this_task()->blocked, rule);
    }
    expect_pending(function, old_task.pending & ~ignored_before(), 0, rule);
    expect_rest_unchanged(function, rule);
}
