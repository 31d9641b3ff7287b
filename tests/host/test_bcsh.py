"""bcsh, under the sanitizers: its scripts, its commands, its errors and its traces."""

import random
import re

import pexpect
import pytest

from harness import BUILD, ROOT, host, make, tool

SCRIPTS = ROOT / "tests/sim/bcsh/scripts"
PROMPT = r"bcsh \d+> $"

# For each shipped script: the scenarios that it meets, in order, and lines that it must show.
SHIPPED = {
    "scenario1": ("1", ["free list: [3 V] [5 V] [28 V] [97 V] [10 V]"]),
    "scenario2": ("2", ["queue 2: [98 BV] [50 BV] [10 V] [18 B]", "queue 3: [35 BV] [99 BV]"]),
    "scenario3": ("332", ["disk: writing block 3", "free list: [5 V] [3 V] [28 V] [97 V] [10 V]"]),
    "scenario4": ("42", ["process 1: sleeps, waiting for any free buffer", "process 1: is woken"]),
    "scenario5": ("51", ["queue 3: [3 V] [35 BV] [99 BVW]", "process 1: is woken"]),
    "race-free": ("2244251", ["queue 2: [18 B]"]),
    "race-locked": ("2254242", ["queue 2: [18 B]", "queue 3: [99 B]"]),
}


def bcsh(commands, *arguments, **options):
    """Run commands that are separated by semicolons."""
    script = commands.replace("; ", "\n").encode()
    return tool("bcsh-sanitized", *arguments, input=script, **options)


def said(result):
    return [line.strip() for line in result.lines if line.startswith("  ")]


def check_trace(path):
    assert host(ROOT / "scripts/trace-check", path).status == 0


@pytest.fixture
def terminal():
    child = pexpect.spawn(str(BUILD / "bcsh-sanitized"), encoding="utf-8", timeout=60)
    child.delaybeforesend = None
    child.expect(PROMPT)

    def type_line(line):
        child.sendline(line)
        child.expect(PROMPT)
        return child.before

    yield type_line
    child.sendeof()
    child.expect(pexpect.EOF)
    assert child.wait() == 0


@pytest.mark.parametrize("name", sorted(path.stem for path in SCRIPTS.iterdir()))
def test_shipped_script(name, tmp_path):
    scenarios, lines = SHIPPED[name]
    result = bcsh("", "--trace", tmp_path / "trace", SCRIPTS / f"{name}.bcsh")
    assert "".join(re.findall(r": scenario (\d):", result.stdout)) == scenarios
    assert set(lines) <= set(said(result))
    check_trace(tmp_path / "trace")


@pytest.mark.parametrize("commands, last", [
    ("bread 18; complete", "process 1: bread returns block 18, status BV"),
    ("bread 18; complete error", "process 1: bread fails with EIO"),
    ("breada 18 19; complete 19; buf 19", "buffer 4: block 19, status V"),
    ("breada 18 19; complete all; free", "free list: [4 V] [28 V] [97 V] [10 V] [19 V]"),
    ("bwrite 99; complete 99", "process 1: bwrite returns"),
    ("bwrite 99; complete 99 error", "process 1: bwrite fails with EIO"),
    ("bwrite 99 async; ps", "disk: writing block 99"),
    ("bdwrite 99; buf 99", "buffer 11: block 99, status VD"),
    ("bdwrite 99; sync; complete", "process 1: bsync returns"),
    ("as 3; getblk 4; buf 4", "buffer 1: block 4, status BV, held by process 3"),
    ("auto off; bread 18; complete; ps", "process 1: woken, in bread; holds 18"),
    ("auto off; bread 18; complete; run", "process 1: bread returns block 18, status BV"),
    ("set 99 O; brelse 99", "process 1: brelse puts block 99 at the head of the free list (old)"),
    ("SET 3 bD wanted", "block 3 has status BVDW"),
    ("set 3 D; reset 3 D V", "block 3 has status -"),
    ("getblk 99; reset 99 busy", "process 1: getblk returns block 99, status BV"),
    ("getblk 4; set 3 D", "block 3 has status VD; the trace starts again from here"),
    ("init 2 1; getblk 7 # a comment; hash", "queue 0: [unused] [7 B]"),
    ("getblk 18; init; hash 2; exit; free", "queue 2: [98 BV] [50 BV] [10 V]"),
    ("help run", "run      [PID]                run a woken process; by default all"),
])
def test_command(commands, last):
    assert said(bcsh(commands))[-1] == last


@pytest.mark.parametrize("commands, words", [
    ("jump", "there is no command 'jump'"),
    ("getblk", "usage: getblk BLOCK"),
    ("getblk 1 2", "usage: getblk BLOCK"),
    ("getblk -1", "a block is a number from 0 to 9999, not '-1'"),
    ("getblk 99999999999999999999", "a block is a number"),
    ("brelse 18", "block 18 is not in the cache"),
    ("brelse 4", "the kernel would stop here: panic: process 1 gave a free buffer to brelse"),
    ("getblk 4; getblk 4", "for a block that it already holds"),
    ("getblk 4; as 2; bdwrite 4", "another process's buffer"),
    ("getblk 99; brelse 99", "process 1 is asleep, waiting for block 99"),
    ("auto off; bread 18; complete; bread 4", "has not finished its bread"),
    ("auto off; bwrite 99; complete; as 2; brelse 99", "bwrite of block 99 has not returned"),
    ("bwrite 99 later", "sync or async"),
    ("complete", "no transfer"),
    ("bread 18; complete 4", "block 4 is not at the disk"),
    ("bread 18; complete 18 badly", "usage: complete"),
    ("run 2", "has not been woken"),
    ("as 17", "a process is a number from 1 to 16"),
    ("auto perhaps", "on or off"),
    ("hash 4", "a queue is a number from 0 to 3"),
    ("init 0", "NBUF is a number from 1 to 512"),
    ("set 3 X", "'X' is not a flag"),
    ("set 3 io", "belong to a transfer"),
    ("set 3 old", "must be busy"),
    ("set 3 D; reset 3 V", "but not valid"),
    ("getblk 99; reset 99 W", "sleep for ever"),
    ("bread 18; reset 18 B", "is in use"),
    ("source /nonesuch", "/nonesuch: No such file"),
    ("save /nonesuch/trace", "/nonesuch/trace: No such file"),
    ("save /dev/full", "No space left"),
    pytest.param("#" * 5000, "the line is too long", id="long line"),
])
def test_a_script_stops_at_an_error_and_names_its_line(commands, words):
    result = bcsh(commands + "; help", check=False)
    assert result.status == 1
    assert result.stderr.startswith(f"standard input:{commands.count('; ') + 1}: ")
    assert words in result.stderr
    assert "Flags:" not in result.stdout


@pytest.mark.parametrize("script", [
    b"\xef\xbb\xbfgetblk 18\r\nhash 2\r\n", b"getblk 18\rhash 2", b"getblk\xc2\xa018\n\thash 2 \n"])
def test_scripts_as_editors_save_them(script):
    assert said(tool("bcsh-sanitized", input=script)) == said(bcsh("getblk 18; hash 2"))


def test_what_cannot_be_a_script_is_refused(tmp_path):
    (tmp_path / "wide").write_text("free\n", encoding="utf-16")
    (tmp_path / "loop").write_text("source loop\n")
    for name, words in [("wide", "save it as UTF-8"), ("loop", "nested"), (".", "directory")]:
        result = bcsh("", name, cwd=tmp_path, check=False)
        assert result.status == 1 and words in result.stderr


def test_saving_does_not_end_the_trace(tmp_path):
    bcsh("getblk 4; save first #1; brelse 4; save the second#2", cwd=tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["first", "the second#2"]
    first, second = ((tmp_path / name).read_text().splitlines()
                     for name in ["first", "the second#2"])
    assert second[:-2] == first[:-1]
    assert [line.split()[0] for line in second[-3:]] == ["getblk", "brelse", "end"]


def test_the_prompt_goes_on_after_a_misuse(terminal):
    assert "the kernel would stop here" in terminal("brelse 4")
    assert "scenario 1" in terminal("getblk 4")


def random_command(pick):
    block, other = pick(range(6)), pick(range(6))
    return pick([f"as {pick(range(1, 6))}"] * 4 + [f"brelse {block}"] * 4 + [
        f"getblk {block}", f"bread {block}", f"breada {block} {other}", f"bwrite {block}",
        f"bwrite {block} async", f"bdwrite {block}", f"bdwrite {other}", "sync", "complete",
        f"complete {block}", "complete error", "complete all", "run", f"auto {pick(['on', 'off'])}",
        f"{pick(['set', 'reset'])} {block} {pick('BVDWO')}", "ps"])


def test_random_sessions_keep_the_invariants_and_follow_the_book(terminal, tmp_path):
    pick = random.Random(1).choice
    for number in range(10):
        terminal("init 3 2")
        for _ in range(100):
            reply = terminal(random_command(pick))
            assert not re.search("would stop here: (?!panic: process)", reply)
        terminal(f"save {tmp_path}/{number}")
        check_trace(tmp_path / str(number))


def test_make_bcsh_runs_a_script_of_any_name(tmp_path):
    script = tmp_path / "it's $(a) script"
    script.write_text("getblk 18\n")
    result = make("bcsh", f"B={tmp_path}/build", f"SCRIPT={script}")
    assert "scenario 2" in result.stdout
    check_trace(tmp_path / "build/bcsh.txt")
