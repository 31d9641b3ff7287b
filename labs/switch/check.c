// Context switches and signals on the real kernel: a program fills every register, lets something
// happen to it, and looks at them again.
#include "../runner/guest.h"

#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/mman.h>

#include "abi/syscall.h"

#define PAGE_BYTES         4096
#define CROWD_MAX          8
#define PAUSE_MICROSECONDS 5000
#define KERNEL_ADDRESS     0xffffffc080200000

// The assembly below has these offsets.
struct processor_state {
    uint64_t x[32];
    uint64_t f[32];
    uint64_t fcsr;
};

// Loads the registers from `state`, spins until *stop is not 0, and stores them there again. It
// leaves sp, gp and tp alone, and floating point too unless `floats` is set.
void hold_registers(struct processor_state *state, const volatile int *stop, bool floats);

// A handler that calls on_signal, and then overwrites every register but ra and sp.
void ruinous_handler(int signal);

// Sets sp, and makes the system call with this number and these arguments. It must not return.
void call_with_stack(long first, long second, long number, uintptr_t sp);

__asm__(".macro each_integer op, base\n"
        "    .irp n, 1,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30\n"
        "    \\op x\\n, 8 * \\n(\\base)\n"
        "    .endr\n"
        ".endm\n"
        ".macro each_float op, base\n"
        "    .irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,"
        "29,30,31\n"
        "    \\op f\\n, 256 + 8 * \\n(\\base)\n"
        "    .endr\n"
        ".endm\n"

        // Its stack frame is a struct processor_state with the caller's registers. The three
        // arguments are at 80, 88 and 96 in that, and the word at 0 is spare.
        "    .text\n"
        "hold_registers:\n"
        "    addi sp, sp, -528\n"
        "    each_integer sd, sp\n"
        "    beqz a2, 1f\n"
        "    each_float fsd, sp\n"
        "    each_float fld, a0\n"
        "    ld t0, 512(a0)\n"
        "    csrrw t0, fcsr, t0\n"
        "    sd t0, 512(sp)\n"
        "1:  mv x31, a0\n"
        "    each_integer ld, x31\n"
        "    ld x31, 248(x31)\n"

        // The loop has to borrow x31, but gives it back on each turn.
        "    sd x31, 0(sp)\n"
        "2:  ld x31, 0(sp)\n"
        "    sd x31, 0(sp)\n"
        "    ld x31, 88(sp)\n"
        "    lw x31, 0(x31)\n"
        "    beqz x31, 2b\n"

        "    ld x31, 80(sp)\n"
        "    each_integer sd, x31\n"
        "    ld t0, 0(sp)\n"
        "    sd t0, 248(x31)\n"
        "    ld t0, 96(sp)\n"
        "    beqz t0, 3f\n"
        "    each_float fsd, x31\n"
        "    each_float fld, sp\n"
        "    ld t0, 512(sp)\n"
        "    csrrw t0, fcsr, t0\n"
        "    sd t0, 512(x31)\n"
        "3:  each_integer ld, sp\n"
        "    addi sp, sp, 528\n"
        "    ret\n"

        "ruinous_handler:\n"
        "    addi sp, sp, -16\n"
        "    sd ra, 0(sp)\n"
        "    call on_signal\n"
        "    lla x31, rubbish\n"
        "    each_integer ld, x31\n"
        "    each_float fld, x31\n"
        "    csrwi fcsr, 0x15\n"
        "    li gp, -1\n"
        "    li tp, -1\n"
        "    ld ra, 0(sp)\n"
        "    addi sp, sp, 16\n"
        "    ret\n"

        "call_with_stack:\n"
        "    mv sp, a3\n"
        "    mv a7, a2\n"
        "    ecall\n"
        "    unimp\n");

struct processor_state rubbish; // for ruinous_handler
static void (*on_signal_body)(int signal);

// It is shared with the children, and lies alone in its page.
static volatile int *stop;

static volatile int handled;

void on_signal(int signal) {
    EXPECT((uintptr_t)__builtin_frame_address(0) % 16 == 0,
           "a handler should start with a multiple of 16 in sp");
    handled++;
    on_signal_body(signal);
}

static void catch_signal(int signal, void (*body)(int), int flags) {
    on_signal_body = body;
    struct sigaction action = {.sa_handler = ruinous_handler, .sa_flags = flags};
    EXPECT(sigaction(signal, &action, NULL) == 0, "sigaction fails: %s", strerror(errno));
}

static uint64_t draw_word(void) {
    return (uint64_t)rand() << 42 ^ (uint64_t)rand() << 21 ^ (uint64_t)rand();
}

static void draw_state(struct processor_state *state) {
    for (int i = 0; i < 32; i++) {
        state->x[i] = draw_word();
        state->f[i] = draw_word();
    }
    state->fcsr = (uint64_t)draw(0, 255);
}

// Waits for *stop with drawn values in the registers, none of which may change.
static void hold(bool floats, const char *event) {
    static const char *const names[32] = {
        "pc", "ra", "sp", "gp", "tp",  "t0",  "t1", "t2", "s0", "s1", "a0",
        "a1", "a2", "a3", "a4", "a5",  "a6",  "a7", "s2", "s3", "s4", "s5",
        "s6", "s7", "s8", "s9", "s10", "s11", "t3", "t4", "t5", "t6",
    };
    struct processor_state before;
    draw_state(&before);
    struct processor_state after = before;
    hold_registers(&after, stop, floats);
    for (int i = 0; i < 32; i++) {
        EXPECT(after.x[i] == before.x[i], "a program loses its register %s %s", names[i], event);
        EXPECT(after.f[i] == before.f[i], "a program loses its register f%d %s", i, event);
    }
    EXPECT(after.fcsr == before.fcsr, "a program loses its register fcsr %s", event);
}

static void share_stop(void) {
    stop = mmap(NULL, PAGE_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    EXPECT(stop != MAP_FAILED, "the check cannot map a page");
}

// Taking turns.

static bool crowd_uses_floats;
static int ready[2]; // a pipe

static void hold_in_crowd(void) {
    srand((unsigned)(rand() + getpid()));
    EXPECT(write(ready[1], "", 1) == 1, "the check cannot write to a pipe");
    hold(crowd_uses_floats, "while other processes run");
}

// There are more processes than harts, so the last can start only when another is preempted.
static void take_turns(void) {
    share_stop();
    EXPECT(pipe(ready) == 0, "the check cannot make a pipe");
    pid_t crowd[CROWD_MAX];
    int size = draw(5, CROWD_MAX);
    for (int i = 0; i < size; i++) {
        crowd[i] = start_child(hold_in_crowd);
    }
    for (int i = 0; i < size; i++) {
        char byte;
        EXPECT(read(ready[0], &byte, 1) == 1, "the check cannot read from a pipe");
    }
    *stop = 1;
    for (int i = 0; i < size; i++) {
        await_child(crowd[i]);
    }
}

static void take_turns_with_floats(void) {
    crowd_uses_floats = true;
    take_turns();
}

// Handlers.

static int depth_wanted;

static void protect_stop(int protection) {
    EXPECT(mprotect((void *)stop, PAGE_BYTES, protection) == 0, "the check cannot protect a page");
}

// Until they are deep enough, each handler faults in its turn.
static void nest_or_mend(int signal) {
    EXPECT(signal == SIGSEGV, "a handler should be given its signal, but gets %d", signal);
    if (handled < depth_wanted) {
        hold(true, "in a handler that another handler interrupts");
    }
    protect_stop(PROT_READ);
}

// The first look at *stop faults, so the signal is sure to come while every register is in use.
static void nest_handlers(void) {
    share_stop();
    *stop = 1;
    protect_stop(PROT_NONE);
    depth_wanted = draw(5, 40);
    catch_signal(SIGSEGV, nest_or_mend, SA_NODEFER);
    hold(true, "when a handler has run");
    EXPECT(handled == depth_wanted, "%d handlers should have run, and not %d", depth_wanted,
           handled);
}

static void set_stop(int signal) {
    (void)signal;
    *stop = 1;
}

// Without the pause, the parent might go from one handler straight into the next, for ever.
static void signal_parent(void) {
    usleep(PAUSE_MICROSECONDS);
    EXPECT(kill(getppid(), SIGUSR1) == 0, "the check cannot send a signal");
}

static void pester_parent(void) {
    for (;;) {
        signal_parent();
    }
}

// These signals come from another hart, at any instruction.
static void take_signals_at_any_moment(void) {
    share_stop();
    catch_signal(SIGUSR1, set_stop, SA_RESTART);
    pid_t sender = start_child(pester_parent);
    for (int round = 0; round < 10; round++) {
        *stop = 0;
        hold(true, "when a signal comes from another process");
    }
    kill(sender, SIGKILL);
    int status = 0;
    EXPECT(waitpid(sender, &status, 0) == sender && WTERMSIG(status) == SIGKILL,
           "SIGKILL should end a process");
}

// Interrupted calls.

static int data[2]; // a pipe

static void do_nothing(int signal) {
    (void)signal;
}

// A signal may come before the read has begun, so the sender goes on until it is killed.
static void interrupt_a_read(void) {
    EXPECT(pipe(data) == 0, "the check cannot make a pipe");
    catch_signal(SIGUSR1, do_nothing, 0);
    pid_t sender = start_child(pester_parent);
    char byte = 0;
    EXPECT(read(data[0], &byte, 1) == -1 && errno == EINTR,
           "without SA_RESTART, an interrupted read should fail with EINTR");
    catch_signal(SIGUSR1, do_nothing, SA_RESTART);
    kill(sender, SIGKILL);
    waitpid(sender, NULL, 0);
}

static void signal_and_then_write(void) {
    for (int round = 0; round < 5; round++) {
        signal_parent();
    }
    usleep(PAUSE_MICROSECONDS);
    EXPECT(write(data[1], "x", 1) == 1, "the check cannot write to a pipe");
}

static void restart_a_read(void) {
    EXPECT(pipe(data) == 0, "the check cannot make a pipe");
    catch_signal(SIGUSR1, do_nothing, SA_RESTART);
    pid_t sender = start_child(signal_and_then_write);
    char byte = 0;
    EXPECT(read(data[0], &byte, 1) == 1 && byte == 'x',
           "with SA_RESTART, an interrupted read should start again");
    await_child(sender);
}

static sigset_t present_mask(void) {
    sigset_t mask = 0;
    sigprocmask(SIG_BLOCK, NULL, &mask);
    return mask;
}

static void expect_own_signal_blocked(int signal) {
    EXPECT(present_mask() == 1U << signal, "in this handler only its own signal should be blocked");
}

static void suspend(void) {
    sigset_t mask = 1U << SIGUSR1 | 1U << SIGHUP;
    sigset_t none = 0;
    catch_signal(SIGUSR1, expect_own_signal_blocked, 0);
    sigprocmask(SIG_SETMASK, &mask, NULL);
    raise(SIGUSR1);
    EXPECT(handled == 0, "a blocked signal should wait");
    EXPECT(sigsuspend(&none) == -1 && errno == EINTR && handled == 1,
           "sigsuspend should let a pending signal through, and then fail with EINTR");
    EXPECT(present_mask() == mask, "after sigsuspend the mask should be as it was before");
}

// Bad stacks. The kernel reports each of these deaths on the console.

static void expect_death(void (*body)(void), int signal, const char *what) {
    int status = 0;
    pid_t child = start_child(body);
    EXPECT(waitpid(child, &status, 0) == child, "the check cannot wait for its child");
    EXPECT(WIFSIGNALED(status) && WTERMSIG(status) == signal, "%s should die of signal %d", what,
           signal);
}

static void take_signal_with_no_stack(void) {
    catch_signal(SIGUSR1, do_nothing, 0);
    call_with_stack(getpid(), SIGUSR1, SYS_kill, KERNEL_ADDRESS);
}

static void return_with_no_frame(void) {
    call_with_stack(0, 0, SYS_sigreturn, KERNEL_ADDRESS);
}

// Whatever the frame's layout, its pc is then an address of the kernel's.
static void return_with_forged_frame(void) {
    static _Alignas(16) uint64_t frame[1024];
    for (size_t i = 0; i < sizeof frame / sizeof frame[0]; i++) {
        frame[i] = KERNEL_ADDRESS;
    }
    call_with_stack(0, 0, SYS_sigreturn, (uintptr_t)frame);
}

static void have_bad_stacks(void) {
    expect_death(return_with_forged_frame, SIGSEGV,
                 "a process that returns into the kernel's code");
    expect_death(take_signal_with_no_stack, SIGSEGV, "a process that has no stack for a handler");
    expect_death(return_with_no_frame, SIGSEGV, "a process that calls sigreturn with a bad sp");
}

static void check_kernel(void) {
    void (*const parts[])(void) = {
        take_turns_with_floats, nest_handlers,  take_signals_at_any_moment,
        interrupt_a_read,       restart_a_read, suspend,
        have_bad_stacks,
    };
    draw_state(&rubbish);
    for (size_t i = 0; i < sizeof parts / sizeof parts[0]; i++) {
        await_child(start_child(parts[i]));
    }
}

int main(int argc, char **argv) {
    const struct part parts[] = {{"boots", take_turns}, {"kernel", check_kernel}, {0}};
    return run_part(parts, argc, argv);
}
