"""What the kernel says about a misused lock, an endless loop and a deadlock.

One file of planted mistakes is built into an ordinary kernel and a checked one. A comment such as
`// <first>` marks a line that a report must name, and the patterns refer to it as <first>.
"""

import re

import pytest

from harness import PANIC, copy_tree, make, patch

PLANTED = r"""
#include "arch/lazy_interrupts.h"
#include "bio/bio.h"
#include "core/sched.h"
#include "dev/disk.h"
#include "fs/inode/inode.h"
#include "fs/name/namei.h"
#include "lib/string.h"
#include "mm/copy.h"
#include "proc/exit.h"
#include "proc/proc.h"

#define CASE static __attribute__((noipa)) void

static struct spinlock red = {.name = "red"}, green = {.name = "green"}, blue = {.name = "blue"};
static struct spinlock nameless, row[40];
static struct sleeplock north, south, gate, sleepy_row[40];
static volatile int turn;

// Processes that run at the same time take turns by these.
static struct spinlock turn_lock;
CASE await_turn(int n) {
    spin_lock(&turn_lock);
    while (turn < n) { sleep_on((void *)&turn, &turn_lock, SLEEP_TIME); }
    spin_unlock(&turn_lock);
}
CASE next_turn(void) {
    spin_lock(&turn_lock);
    turn++;
    wakeup((void *)&turn);
    spin_unlock(&turn_lock);
}
static struct buf *get(int n) { return getblk(disk_find(1)->dev, 90000 + n); }
static struct inode *find(const char *path) {
    struct inode *ip = NULL;
    namei_inode(path, FOLLOW, &ip);
    return ip;
}

CASE spin_pair(struct spinlock *a, struct spinlock *b) {
    spin_lock(a); // <spin_pair.first>
    spin_lock(b); // <spin_pair.second>
    spin_unlock(b);
    spin_unlock(a);
}
CASE sleep_pair(struct sleeplock *a, struct sleeplock *b) {
    sleep_lock(a, SLEEP_LOCK); // <sleep_pair.first>
    sleep_lock(b, SLEEP_LOCK); // <sleep_pair.second>
    sleep_unlock(b);
    sleep_unlock(a);
}

// Mistakes that every kernel reports.

CASE keep_spinlock(void) {
    spin_lock(&green);
    spin_lock(&nameless); // <keep_spinlock>
    spin_unlock(&green);
    spin_pair(&red, &blue);
}
CASE keep_after_sleep(void) {
    spin_lock(&turn_lock); // <keep_after_sleep>
    turn = 1;
    wakeup((void *)&turn);
    while (turn < 2) { sleep_on((void *)&turn, &turn_lock, SLEEP_TIME); }
}
CASE wake_keeper(void) { await_turn(1); next_turn(); }
CASE keep_inode(void) {
    ilock(find("/etc")); // <keep_inode>
}
CASE exit_with_lock(void) {
    sleep_lock(&north, SLEEP_LOCK); // <exit_with_lock>
    exit(0);
}
CASE keep_blocked(void) { interrupts_block(); }
CASE sleep_with_spinlock(void) {
    spin_lock(&red); // <sleep_with_spinlock.lock>
    await_turn(1); // <sleep_with_spinlock>
}
CASE sleep_without_lock(void) {
    sleep_on(&red, &red, SLEEP_PIPE); // <sleep_without_lock>
}
CASE yield_with_spinlock(void) {
    spin_lock(&red); // <yield_with_spinlock>
    sched_yield();
}
CASE spin_twice(void) {
    spin_lock(&red); // <spin_twice.first>
    spin_lock(&red); // <spin_twice>
}
CASE sleep_twice(void) {
    sleep_lock(&north, SLEEP_LOCK); // <sleep_twice.first>
    sleep_lock(&north, SLEEP_LOCK); // <sleep_twice>
}
CASE release_other_spinlock(void) {
    spin_lock(&red); // <release_other_spinlock.lock>
    spin_unlock(&row[1]); // <release_other_spinlock>
}
CASE hold_north(void) {
    sleep_lock(&north, SLEEP_LOCK); // <hold_north>
    next_turn();
    await_turn(2);
}
CASE release_north(void) {
    await_turn(1);
    sleep_unlock(&north); // <release_north>
}
CASE clear_held_lock(void) {
    spin_lock(&nameless); // <clear_held_lock>
    memset(&nameless, 0, sizeof nameless);
    spin_unlock(&nameless);
}
CASE garbage_spinlock(void) {
    memset(&nameless, 0x55, sizeof nameless);
    spin_lock(&nameless); // <garbage_spinlock>
}
CASE garbage_sleep_lock(void) {
    memset(&north, 0x55, sizeof north);
    sleep_lock(&north, SLEEP_LOCK); // <garbage_sleep_lock>
}
CASE copied_from_other_hart(void) {
    nameless.holder = (intptr_t)&processors[HART_MAX - 1].hart;
    spin_lock(&nameless); // <copied_from_other_hart>
}

// Mistakes that only the checked kernel reports.

CASE two_orders(void) {
    spin_pair(&red, &green); // <two_orders.earlier>
    spin_pair(&green, &red); // <two_orders>
}
CASE three_orders(void) {
    spin_pair(&red, &green); // <three_orders.1>
    spin_pair(&green, &blue); // <three_orders.2>
    spin_pair(&blue, &red); // <three_orders>
}
CASE row_both_ways(void) {
    sleep_pair(&sleepy_row[0], &sleepy_row[1]); // <row_both_ways.earlier>
    sleep_pair(&sleepy_row[1], &sleepy_row[0]); // <row_both_ways>
}
CASE guard_forgotten(void) {
    sleep_lock(&gate, SLEEP_LOCK);
    sleep_pair(&north, &south); // <guard_forgotten.earlier>
    sleep_pair(&south, &north);
    sleep_unlock(&gate);
    sleep_pair(&south, &north); // <guard_forgotten>
}
CASE inodes_both_sides(void) {
    struct inode *etc = find("/etc"), *bin = find("/bin");
    sleep_pair(&north, &etc->lock); // <inodes_both_sides.earlier>
    sleep_pair(&bin->lock, &north); // <inodes_both_sides>
    iput(etc);
    iput(bin);
}
CASE sleep_lock_under_spinlock(void) {
    spin_lock(&red); // <sleep_lock_under_spinlock.lock>
    sleep_lock(&north, SLEEP_LOCK); // <sleep_lock_under_spinlock>
    sleep_unlock(&north);
    spin_unlock(&red);
}
CASE copy_under_spinlock(void) {
    char byte;
    uintptr_t code = this_proc()->user.registers.pc;
    spin_lock(&red); // <copy_under_spinlock.lock>
    copy_in(&byte, code - 1, 1); // <copy_under_spinlock>
    spin_unlock(&red);
}

CASE loop_with_lock(void) {
    spin_lock(&red); // <loop_with_lock.lock>
    turn = 1;
    interrupts_off();
    for (;;) {} // <loop_with_lock>
}
CASE spin_behind_loop(void) {
    while (turn == 0) { sched_yield(); }
    spin_lock(&red); // <spin_behind_loop>
}

CASE buffer_then_buffer(void) {
    get(1); // <buffer_then_buffer.has>
    next_turn();
    await_turn(3);
    get(2); // <buffer_then_buffer>
}
CASE buffer_then_lock(void) {
    get(2); // <buffer_then_lock.has>
    next_turn();
    await_turn(3);
    sleep_lock(&north, SLEEP_LOCK); // <buffer_then_lock>
}
CASE lock_then_buffer(void) {
    sleep_lock(&north, SLEEP_LOCK); // <lock_then_buffer.has>
    next_turn();
    await_turn(3);
    get(1); // <lock_then_buffer>
}
CASE hoard(void) {
    for (int n = 0;; n++) { get(n); } // <hoard>
}

// Right code, which no kernel may report.

CASE order_by_index(void) {
    for (int i = 0; i < 40; i++) {
        for (int j = i + 1; j < 40; j++) {
            spin_pair(&row[i], &row[j]);
            sleep_pair(&sleepy_row[i], &sleepy_row[j]);
        }
    }
}
CASE take_all(void) {
    for (int i = 0; i < 40; i++) { sleep_lock(&sleepy_row[i], SLEEP_LOCK); }
    for (int i = 0; i < 40; i++) { spin_lock(&row[i]); }
    for (int i = 0; i < 40; i++) { spin_unlock(&row[i]); }
    for (int i = 39; i >= 0; i--) { sleep_unlock(&sleepy_row[i]); }
}
CASE hand_over_hand(void) {
    spin_lock(&row[0]);
    for (int i = 1; i < 40; i++) {
        spin_lock(&row[i]);
        spin_unlock(&row[i - 1]);
    }
    spin_unlock(&row[39]);
}
CASE any_order_under_guard(void) {
    spin_lock(&blue);
    spin_pair(&red, &green);
    spin_pair(&green, &red);
    spin_unlock(&blue);
}
// There are more rounds than the check has room for orders.
CASE memory_used_again(void) {
    for (int round = 0; round < 5000; round++) {
        struct spinlock pair[2] = {0};
        spin_pair(&pair[round % 2], &pair[1 - round % 2]);
    }
}
CASE long_call(void) {
    for (volatile int i = 0; i < 20000000; i++) {}
}
"""

CASES = re.findall(r"^CASE (\w+)\(void\)", PLANTED, re.MULTILINE)
DISPATCH = f"""
void planted(unsigned which) {{
    static void (*const cases[])(void) = {{{", ".join(CASES)}}};
    if (which < {len(CASES)}) {{ cases[which](); }}
}}
"""

# Runs each case that is given by number in a process of its own, all at once.
RUNNER = r"""
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        if (fork() == 0) {
            umask(01000 + atoi(argv[i]));
            return 0;
        }
    }
    while (wait(NULL) > 0) {
    }
}
"""


@pytest.fixture(scope="module")
def kernels(tmp_path_factory):
    tree = copy_tree(tmp_path_factory.mktemp("planted") / "tree", checked=True)
    (tree / "kernel/sys/planted.c").write_text(PLANTED + DISPATCH)
    call = "long sys_umask(const uint64_t *arg) {\n"
    patch(tree / "kernel/sys/process.c", call,
          f"void planted(unsigned which);\n{call}planted((unsigned)arg[0] - 01000);\n")
    make("-j2", "WERROR=", "build/kernel.elf", "checked-kernel", cwd=tree, timeout=900)
    return {"ordinary": tree / "build/kernel.elf", "checked": tree / "build/checked/kernel.elf"}


def line_for(cases):
    return "planted " + " ".join(str(CASES.index(case)) for case in cases.split())


def run(guest, kernel, cases, **options):
    return guest.run(line_for(cases), check=False, kernel=kernel, progs={"planted": RUNNER},
                     **{"cpus": 1, **options})


def assert_reports(result, *parts):
    """The kernel panicked, and its report has these patterns in this order."""
    def place(match):
        number = PLANTED[:PLANTED.index(f"// {match[0]}")].count("\n") + 1
        return rf"\(kernel/sys/planted\.c:{number}\)"

    assert result.status == PANIC, result
    rest = result.kernel
    for part in parts:
        found = re.search(re.sub(r"<[\w.]+>", place, part), rest)
        assert found, f"{part}\n{result}"
        rest = rest[found.end():]


RED = 'the spinlock "red"'
DAMAGED = "looks taken, but nobody took it"

IN_ANY_KERNEL = {
    "keep_spinlock": ["returned to user mode with a spinlock held\n"
                      "  it holds the spinlock nameless, taken in\n.*<keep_spinlock>"],
    "keep_after_sleep wake_keeper": ["with a spinlock held", "<keep_after_sleep>"],
    "keep_inode": ["returned to user mode with a lock held", "ilock", "<keep_inode>"],
    "exit_with_lock": ["exited with a lock held", "the sleep lock north", "<exit_with_lock>"],
    "keep_blocked": ["returned to user mode with interrupts blocked"],
    "sleep_with_spinlock": ["tried to sleep on time with a spinlock held", RED,
                            "<sleep_with_spinlock.lock>", "<sleep_with_spinlock>"],
    "sleep_without_lock": [f"gave {RED} to sleep, but does not hold it", "<sleep_without_lock>"],
    "yield_with_spinlock": ["with a spinlock held", RED, "<yield_with_spinlock>"],
    "spin_twice": [f"already holds {RED}", "<spin_twice.first>", "<spin_twice>"],
    "sleep_twice": ["already holds the sleep lock north", "<sleep_twice.first>", "<sleep_twice>"],
    "release_other_spinlock": [r"gave the spinlock at byte \d+ of row to spin_unlock",
                               RED, "<release_other_spinlock.lock>", "<release_other_spinlock>"],
    "hold_north release_north": ["gave the sleep lock north to sleep_unlock",
                                 r"process \d+ took it in", "<hold_north>", "<release_north>"],
    "clear_held_lock": ["nameless was overwritten", "<clear_held_lock>"],
    "garbage_spinlock": [DAMAGED, "<garbage_spinlock>"],
    "garbage_sleep_lock": [DAMAGED, "<garbage_sleep_lock>"],
    "copied_from_other_hart": [DAMAGED, "<copied_from_other_hart>"],
}


@pytest.mark.parametrize("cases", IN_ANY_KERNEL)
def test_the_ordinary_kernel_names_a_misused_lock(shared_guest, kernels, cases):
    assert_reports(run(shared_guest, kernels["ordinary"], cases), *IN_ANY_KERNEL[cases])


@pytest.mark.parametrize("cases", ["keep_spinlock", "keep_inode", "garbage_spinlock"])
def test_the_checked_kernel_names_it_too(shared_guest, kernels, cases):
    assert_reports(run(shared_guest, kernels["checked"], cases), *IN_ANY_KERNEL[cases])


ORDER = "locks are taken in an order that could deadlock"

# The ordinary kernel runs these to their end.
NOT_YET_HARMFUL = {
    "two_orders": [ORDER, f"takes {RED}", "<spin_pair.second>", "<two_orders>",
                   'holds the spinlock "green"', "<spin_pair.first>", "earlier",
                   "<spin_pair.second>", "<two_orders.earlier>"],
    "three_orders": [ORDER, "<three_orders>", "<three_orders.2>", "<three_orders.1>"],
    "row_both_ways": [ORDER, "the sleep lock sleepy_row in", "<row_both_ways>",
                      r"at byte \d+ of sleepy_row", "<row_both_ways.earlier>"],
    "guard_forgotten": [ORDER, "<guard_forgotten>", "<guard_forgotten.earlier>"],
    "inodes_both_sides": [ORDER, "<inodes_both_sides>", "an inode's lock",
                          "<inodes_both_sides.earlier>"],
    "sleep_lock_under_spinlock": ["took a sleep lock", RED, "<sleep_lock_under_spinlock.lock>",
                                  "<sleep_lock_under_spinlock>"],
    "copy_under_spinlock": ["used a program's memory", RED, "<copy_under_spinlock.lock>",
                            "<copy_under_spinlock>"],
}


@pytest.mark.parametrize("cases", NOT_YET_HARMFUL)
def test_the_checked_kernel_reports_what_could_go_wrong(shared_guest, kernels, cases):
    assert_reports(run(shared_guest, kernels["checked"], cases), *NOT_YET_HARMFUL[cases])


def test_the_ordinary_kernel_reports_none_of_that(shared_guest, kernels):
    assert run(shared_guest, kernels["ordinary"], " ".join(NOT_YET_HARMFUL)).status == 0


def test_a_loop_is_reported_with_its_lock_and_those_who_spin_on_that(shared_guest, kernels):
    """The loop is empty and has interrupts off, so neither a clock nor an access could show it."""
    result = run(shared_guest, kernels["checked"], "spin_behind_loop loop_with_lock", cpus=2)
    assert_reports(result, "endless loop", f"it holds {RED}", "<loop_with_lock.lock>",
                   rf"on hart \d, process \d+ spins on {RED}", "<spin_behind_loop>",
                   "<loop_with_lock>")


def test_a_cycle_of_sleepers_is_reported_with_who_waits_for_whom(shared_guest, kernels):
    cases = "buffer_then_buffer buffer_then_lock lock_then_buffer"
    result = run(shared_guest, kernels["checked"], cases, cpus=2)
    for case in cases.split():
        assert_reports(result, "deadlock", f"<{case}>")
        assert_reports(result, "took", f"<{case}.has>")
    waits = re.findall(r"process (\d+) \(planted\) waits for process (\d+)", result.kernel)
    assert len(waits) == 3
    assert [holder for _, holder in waits] == [waiter for waiter, _ in waits[1:] + waits[:1]]


def test_a_process_that_takes_every_buffer_is_a_deadlock(shared_guest, kernels):
    assert_reports(run(shared_guest, kernels["checked"], "hoard", nbuf=8),
                   "deadlock", "waits for any buffer, and holds 7 of the 8", "<hoard>")


@pytest.mark.parametrize("kind", ["ordinary", "checked"])
def test_right_code_is_not_reported(shared_guest, kernels, kind):
    cases = ("order_by_index take_all hand_over_hand any_order_under_guard memory_used_again "
             "long_call")
    result = run(shared_guest, kernels[kind], cases, cpus=2)
    assert result.status == 0, result


def test_the_check_of_the_order_outlives_its_table(shared_guest, kernels):
    line = f"{line_for('memory_used_again')} && {line_for('two_orders')}"
    result = shared_guest.run(line, check=False, kernel=kernels["checked"],
                              progs={"planted": RUNNER})
    assert_reports(result, *NOT_YET_HARMFUL["two_orders"])
