// The scheduler, and the registers that it must keep. For one hart. Shares are judged in ticks of
// the guest's own processor time, so that a loaded host changes nothing.
#include "suite.h"

#define FRESH_PRIORITY 60 // of a process with nice 0 that has used no time

static pid_t start_busy(int niceness) {
    pid_t pid;
    CHILD(pid) {
        EQUAL(nice(niceness), niceness);
        for (;;) {
        }
    }
    return pid;
}

static void await_ticks(pid_t pid, long ticks) {
    while (info_of(pid).ticks < ticks) {
        usleep(20000);
    }
}

CASE(equals_take_turns) {
    pid_t pids[] = {start_busy(0), start_busy(0), start_busy(0)};
    await_ticks(pids[0], 30);
    for (int i = 1; i < 3; i++) {
        CHECK(info_of(pids[i]).ticks >= 15 && info_of(pids[i]).ticks <= 50);
    }
}

CASE(a_nice_process_gets_less) {
    pid_t humble = start_busy(10);
    pid_t normal = start_busy(0);
    await_ticks(normal, 60);
    CHECK(info_of(humble).ticks < info_of(normal).ticks * 3 / 4);
    OK(kill(normal, SIGKILL));
    await_ticks(humble, info_of(humble).ticks + 5);
}

CASE(the_nicest_process_still_runs_and_dies_when_it_is_killed) {
    pid_t humble = start_busy(19);
    pid_t hogs[8];
    for (int i = 0; i < 8; i++) {
        hogs[i] = start_busy(0);
    }
    await_ticks(hogs[7], 1);
    await_ticks(humble, info_of(humble).ticks + 1);
    long before = info_of(hogs[0]).ticks;
    OK(kill(humble, SIGKILL));
    KILLED(humble, SIGKILL);
    CHECK(info_of(hogs[0]).ticks <= before + 5);
}

CASE(nice_stays_within_its_range) {
    EQUAL(nice(INT_MAX), 19);
    EQUAL(nice(INT_MIN), -20);
    EQUAL(nice(19), -1);
    EQUAL(info_of(getpid()).nice, -1);
}

CASE(priority_worsens_with_use_and_recovers_with_rest) {
    while (info_of(getpid()).priority < FRESH_PRIORITY + 4) {
    }
    do {
        usleep(100000);
    } while (info_of(getpid()).priority > FRESH_PRIORITY + 2);
}

CASE(a_sleeper_outranks_every_user_priority) {
    pid_t pid;
    CHILD(pid) {
        EQUAL(nice(19), 19);
        sleep_for_ever();
    }
    await_state(pid, 'S');
    EQUAL(nice(-20), -20);
    OK(sched_yield());
    CHECK(info_of(pid).priority < info_of(getpid()).priority);
}

static long ticks_of_all(const pid_t *pids, int count) {
    long sum = 0;
    for (int i = 0; i < count; i++) {
        sum += info_of(pids[i]).ticks;
    }
    return sum;
}

// Were it to wait its turn, each of its many sleeps would cost 20 slices of 5 ticks.
CASE(a_shell_goes_ahead_of_twenty_busy_loops) {
    pid_t pids[20];
    for (int i = 0; i < 20; i++) {
        pids[i] = start_busy(0);
    }
    for (int i = 0; i < 20; i++) {
        await_ticks(pids[i], 10);
    }
    long before = ticks_of_all(pids, 20);
    EQUAL(system("for i in 1 2 3 4 5; do echo $i | cat >f; done"), 0);
    long spent = ticks_of_all(pids, 20) - before;
    EQUAL(spent < 500 ? 0 : spent, 0);
}

#define EACH_FLOAT(instruction)                                                                    \
    ".irp n, "                                                                                     \
    "0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,"          \
    "31\n" instruction "\n.endr\n"

// The compiler keeps nothing in these registers, since nothing here computes with them.
static void load_floats(const uint64_t *values) {
    __asm__ volatile(EACH_FLOAT("fld f\\n, 8 * \\n(%0)") "fscsr %1"
                     :
                     : "r"(values), "r"(values[32])
                     : "memory");
}

static void check_floats(const uint64_t *wanted) {
    uint64_t got[33];
    __asm__ volatile(EACH_FLOAT("fsd f\\n, 8 * \\n(%1)") "frcsr %0"
                     : "=r"(got[32])
                     : "r"(got)
                     : "memory");
    CHECK(memcmp(got, wanted, sizeof got) == 0);
}

static const uint64_t *floats_for(uint64_t values[33], int seed) {
    fill(values, 32 * sizeof *values, seed);
    values[32] = seed % 5 << 5 | seed % 32; // a rounding mode and some flags
    return values;
}

int helper(int count, char **words) {
    (void)words;
    check_floats((uint64_t[33]){0});
    return count;
}

static void hold_floats(int number) {
    uint64_t values[33];
    load_floats(floats_for(values, number + 1));
    for (int i = 0; clock() < CLOCKS_PER_SEC / 8; i++) {
        OK(i < 50 ? sched_yield() : 0); // and later it is preempted
        check_floats(values);
    }
}

CASE(floating_point_survives_switches) {
    in_parallel(4, hold_floats);
}

CASE(floating_point_is_copied_by_fork_and_cleared_by_exec) {
    uint64_t values[33];
    pid_t pid;
    load_floats(floats_for(values, 9));
    CHILD(pid) {
        check_floats(values);
        OK(execl(self, self, "helper", NULL));
    }
    JOIN(pid);
    check_floats(values);
}

static void spoil_floats(int number) {
    uint64_t values[33];
    load_floats(floats_for(values, 13));
    caught[number]++;
}

CASE(a_handler_disturbs_no_register) {
    uint64_t values[33];
    pid_t parent = getpid();
    pid_t pid;
    OK(sigaction(SIGUSR1, &(struct sigaction){.sa_handler = spoil_floats}, NULL));
    CHILD(pid) {
        while (kill(parent, SIGUSR1) == 0) {
            usleep(500);
        }
    }
    load_floats(floats_for(values, 2));
    while (caught[SIGUSR1] < 40) {
        check_floats(values);
    }
}

CASE(arithmetic_on_doubles_is_right) {
    volatile double x = 1;
    for (int i = 0; i < 8; i++) {
        x = (x + 2 / x) / 2;
    }
    EQUAL(x * 1e14, 141421356237309);
}
