"""A student's mistake is named by its own line. test_marks.py tries some on the real kernel."""

import json
import re
import time
from dataclasses import replace

import pytest

from grader import checked, watch
from grader.bench import Bench, Shortfall, Spare, panic_cause
from grader.labfile import read_lab
from grader.own_lines import line_sums
from grader.sources import Sources
from grader.term import RECORD, find_lab
from harness import make
from launcher.status import CANNOT_BOOT, PANIC

from .handouts import make_last_handout
from .trees import put

BIO = "kernel/bio/bio.c"
START = "void given(void) {\n    check();\n}\nvoid stub(void) {\n}\nvoid mine(void) {\n}\n"
WRITTEN = START.replace("mine(void) {\n", "mine(void) {\n    give_up();\n    given();\n")

# Lines 7 and 8 are the student's.
REPORT = f"""half a linepanic: a page was used after it was freed
it was freed when process 3 was in
  page_release (kernel/core/page.c:90)
  mine ({BIO}:7)
on hart 0, in process 3 (check):
  check (kernel/bio/holder.c:7)
  given ({BIO}:2)
  mine (/another/copy/{BIO}:8)
  mine ({BIO}:7)
"""


def failure(output, status=PANIC, stopped=None, share=0):
    return Shortfall(panic_cause(output), share, ending=watch.Ending(status, output, stopped))


def sources_of(tree, text, handed_in=None):
    starts = {BIO: " ".join(line_sums(START.encode()))}
    put({BIO: text, RECORD: json.dumps({"starts": starts})}, tree)
    return Sources(find_lab("races"), tree, handed_in=handed_in)


def test_each_backtrace_gives_the_innermost_line_that_the_student_wrote(tmp_path):
    why, quotes = sources_of(tmp_path, WRITTEN.replace("    ", "\t")).explain(failure(REPORT))
    assert why == ("panic: a page was used after it was freed; it was freed when process 3 was in "
                   f"page_release (kernel/core/page.c:90), reached from mine ({BIO}:7)")
    assert quotes == [f"your line:  {BIO}:7: give_up();", f"your line:  {BIO}:8: given();"]


def test_a_line_that_was_handed_out_is_quoted_only_for_want_of_another(tmp_path):
    report = f"panic: no\non hart 0:\n  given ({BIO}:2)\n  mine ({BIO}:999)\n"
    assert sources_of(tmp_path, WRITTEN).explain(failure(report))[1] == [
        f"given line: {BIO}:2: check();"]


def test_translated_work_is_quoted_as_it_was_written_and_stays_text(tmp_path):
    old = WRITTEN.replace("give_up();", "old_name(); // \x1b[2J").encode()
    quotes = sources_of(tmp_path, WRITTEN, {BIO: old}).explain(failure(REPORT))[1]
    assert quotes[0] == f"your line:  {BIO}:7: old_name(); //  [2J"


def test_a_reference_that_stands_in_is_never_quoted(tmp_path):
    sources = sources_of(tmp_path, WRITTEN)
    put({BIO: WRITTEN.replace("stub(void) {\n", "stub(void) {\n    secret();\n")}, tmp_path)
    report = f"panic: no\non hart 0:\n  stub ({BIO}:5)\n  mine ({BIO}:9)\n"
    assert sources.explain(failure(report))[1] == [f"your line:  {BIO}:8: given();"]


@pytest.fixture(scope="module")
def handout(tmp_path_factory):
    tree = tmp_path_factory.mktemp("syscall") / "tree"
    make_last_handout(find_lab("syscall"), tree)
    return tree


UNSET = """int unset(int n) {
    int x;
    if (n > 0) {
        x = 1;
    }
    if (x < 0) {
        return x;
    }
    return 0;
}
"""
PAST_THE_END = "static inline int past(void) {\n    extern int a[4];\n    return a[4];\n}\n"


def test_the_warnings_are_those_of_the_students_files_each_once(handout):
    mine = {"kernel/sys/audit.c": '#include "proc/ledger.h"\n#include "given.h"\n' + UNSET,
            "kernel/proc/ledger.c": '#include "proc/ledger.h"\n',
            "kernel/proc/ledger.h": PAST_THE_END,
            "user/include/audit.h": PAST_THE_END,
            "user/bin/mine.c": UNSET,
            "labs/syscall/guest.c": "#include <fugue.h>\n" + UNSET,
            "labs/syscall/host.c": "#include <ucontext.h>\n" + UNSET}
    put({**mine, "kernel/given.h": "static int unused(void) { return 0; }\n"}, handout)
    sources = Sources(replace(find_lab("syscall"), editable=list(mine)), handout)
    found = re.findall(r"^(\S+): warning: .*(uninitialized|array-bounds).*\]\n    (.*)",
                       "\n".join(sources.listing()), re.MULTILINE)
    assert len(found) == len(sources.warnings), sources.listing()
    assert found == [("kernel/proc/ledger.h:3", "array-bounds", "return a[4];"),
                     ("kernel/sys/audit.c:8", "uninitialized", "if (x < 0) {"),
                     ("labs/syscall/guest.c:7", "uninitialized", "if (x < 0) {"),
                     ("labs/syscall/host.c:7", "uninitialized", "if (x < 0) {"),
                     ("user/bin/mine.c:6", "uninitialized", "if (x < 0) {"),
                     ("user/include/audit.h:3", "array-bounds", "return a[4];")]
    assert "kernel/sys/audit.c:8: if (x < 0)" in sources.explain(failure("FAILED: no", 1))[1][0]


def test_a_handout_boots_the_checked_kernel_unless_it_is_told_not_to(handout):
    show = ["--eval=show: ; @echo $$FUGUE_CHECKS", "show"]
    assert make(*show, cwd=handout).lines == ["on"]
    assert make(*show, "CHECKS=off", cwd=handout).lines == ["off"]


def lab_with(folder, editable, more):
    (folder / "lab.ini").write_text(f"[lab]\nnumber = 20\ntitle = T\neditable = {editable}\n"
                                    f"[one]\ntitle = T\nmarks = 1\n{more}\n")
    return read_lab(folder / "lab.ini")


@pytest.mark.parametrize("editable, more, goals", [
    (BIO, "guest = true", [checked.GOAL]),
    (BIO, "program = build/boots\nbuild = all", [checked.GOAL]),
    (BIO, "guest = true\nchecked = no", []),
    (BIO, "program = build/simulates", []),
    ("user/bin/cat.c", "guest = true", []),
])
def test_which_labs_run_on_the_checked_kernel(tmp_path, editable, more, goals):
    assert checked.goals(lab_with(tmp_path, editable, more)) == goals


def judged(folder, on_checked, more="", spare=60):
    """Grades a check that passes on the ordinary kernel. Returns its loss, and what was booted."""
    lab, booted = lab_with(folder, BIO, f"guest = true\nexpect = misses <= 9\n{more}"), []
    bench = Bench(lab, folder, folder, seed=1, spare=Spare(spare))
    bench.build = lambda goal: None

    def judge(bench, check):
        booted.append(bench.checks)
        assert bool(check.settings["expect"]) != bench.checked
        assert (bench.allowance.deadline <= time.monotonic() + spare) == bench.checked
        if bench.checked and on_checked:
            raise on_checked
        return ""

    try:
        return checked.on_both_kernels(bench, lab.tests[0].checks[0], judge), booted
    except Shortfall as short:
        return short.why, booted


@pytest.mark.parametrize("on_checked, more, words", [
    (failure(REPORT), "", "the checked kernel stopped: panic: a page was used"),
    (failure(REPORT), "with = MEM=18M", "the checked kernel stopped: panic: a page was used"),
    (failure("", 1), "", checked.ONLY_THERE),
    (failure("", 130, watch.DEADLOCK), "", checked.ONLY_THERE),
])
def test_what_costs_marks_on_the_checked_kernel(tmp_path, on_checked, more, words):
    assert judged(tmp_path, on_checked, more)[0].startswith(words)


@pytest.mark.parametrize("on_checked, more", [
    (None, ""),
    (failure("", 1), "with = MEM=18M"),
    (failure("", 1), "with = QEMU_EXTRA='-icount shift=0'"),
    (failure("", 130, watch.OUT_OF_TIME), ""),
    (failure("", 0, share=0.5), ""),
])
def test_want_of_time_or_memory_there_costs_nothing(tmp_path, on_checked, more):
    assert judged(tmp_path, on_checked, more) == ("", ["on", "off"])


def test_a_checked_kernel_that_cannot_boot_is_not_passed_over_in_silence(tmp_path):
    assert judged(tmp_path, failure("", CANNOT_BOOT))[0].endswith("left out, as it cannot boot")


def test_the_ordinary_kernel_is_left_its_time(tmp_path):
    assert judged(tmp_path, failure(REPORT), spare=0) == ("", ["off"])


def test_a_slip_in_assembly_is_named_by_its_line(handout, tmp_path):
    put({"kernel/arch/slip.S": "slip:\n    sd 0(a0), ra\n"}, handout)
    with pytest.raises(Shortfall) as raised:
        Bench(find_lab("switch"), handout, tmp_path, seed=1).build("build/kernel/arch/slip.o")
    (handout / "kernel/arch/slip.S").unlink()
    assert "kernel/arch/slip.S:2: Error: illegal operands" in raised.value.why
