"""The shell at the console: editing, history, pastes, ^C and jobs."""

import re

import pytest

UP, DOWN, RIGHT, LEFT, HOME, END, DELETE = (f"\x1b[{key}" for key in "A B C D H F 3~".split())
RUBOUT = "\x7f"


@pytest.fixture(scope="module")
def console(shared_guest):
    return shared_guest.session()


def screen(text, width):
    """The rows that a terminal of this width shows, for the sequences that the editor sends."""
    rows, row, column = {}, 0, 0
    for item in re.findall(r"\x1b7.*?\x1b8|\x1b\[\d*[A-Z]|.", text, re.S):
        if item in "\r\n":
            row, column = (row + 1, column) if item == "\n" else (row, 0)
        elif item == "\b":
            column = max(min(column, width - 1) - 1, 0)
        elif item == "\x1b[A":
            row -= 1
        elif item == "\x1b[999C":
            column = width - 1
        elif item == "\x1b[J":
            rows = {place: char for place, char in rows.items() if place < (row, column)}
        elif len(item) == 1:
            row, column = (row + 1, 0) if column == width else (row, column)
            rows[row, column] = item
            column += 1
    return ["".join(rows.get((row, column), " ") for column in range(width)).rstrip()
            for row in range(max(rows)[0] + 1)]


@pytest.mark.parametrize("keys, output", [
    (f"echo abX{RUBOUT}c", "abc"),
    (f"echo ac{LEFT}b{RIGHT}d", "abcd"),
    (f"cho b{HOME}e{END}c", "bc"),
    (f"echo aXb{LEFT}{LEFT}{DELETE}", "ab"),
    ("wrong\x15echo one two\x17three", "one three"),
    (f"echo keep cut{LEFT * 4}\x0b", "keep"),
    (f"echo a c\x1b[1;5Db {HOME}\x1bf z", "z a b c"),
    (f"echo é€x{LEFT}{RUBOUT}", "éx"),
    (f"{RUBOUT}{LEFT}{DELETE}{DOWN}echo\tedges\x1b[15~{RIGHT}", "edges"),
])
def test_editing(console, keys, output):
    assert console.run(keys) == output + "\n"


def test_history(console):
    for line in ("history -c", "echo first", "echo second", "echo second"):
        console.run(line)
    assert console.run(UP + UP) == "first\n"
    assert console.run(UP * 9 + DOWN + " again") == "second again\n"
    assert console.run(f"echo draft{UP}{UP}{DOWN}{DOWN}") == "draft\n"
    assert console.run("history").splitlines()[:2] == ["    1  echo first", "    2  echo second"]


def test_a_line_that_wraps_is_redrawn_in_place(guest):
    console = guest.session()
    console.send(LEFT)
    console.expect_exact("\x1b[6n\x1b8")
    console.send(f"\x1b[1;20R: {'abcdefghij' * 4}{HOME}{RIGHT * 2}XY{END}{RUBOUT * 8}Z\r")
    console.expect(r"\n# $")
    assert screen("# " + console.before, 20) == ["# : XYabcdefghijabcd", "efghijabcdefghijabZ"]


def test_a_command_goes_on_over_lines(console):
    console.send("for w in 'a\r")
    console.expect_exact("> ")
    console.send("b'\rdo echo \"$w\"; done\r")
    assert console.prompt().endswith("\na\nb\n")


def test_errors_do_not_end_the_shell(console):
    assert "syntax error" in console.run("echo a; fi")
    assert "division by zero" in console.run("echo $((1/0)); echo never")
    assert "never" not in console.run("echo ${u?}; echo never")
    assert console.run("echo $?") == "2\n"


def test_a_long_line_is_pasted_whole(console):
    words = " ".join(f"w{number}" for number in range(1000))
    assert len(words) > 4096
    assert console.run(f"echo {words}") == words + "\n"


def test_a_paste_that_comes_while_a_command_runs(console):
    words = " ".join(f"w{number}" for number in range(500))
    console.send("sh -c 'echo go$0; sleep 0.5' ing\r")
    console.expect_exact("going")
    console.send(f"echo {words} > /ahead; echo end$((1+1))\r")
    console.expect_exact("end2")
    console.prompt()
    assert console.run("cat /ahead") == words + "\n"


def test_many_lines_are_pasted_whole(console):
    lines = [f"/bin/echo line {number} of the paste >> /pasted\r" for number in range(100)]
    console.send("".join(lines) + "echo end$((1+1))\r")
    console.expect_exact("end2")
    console.prompt()
    assert console.run("cat /pasted") == "".join(f"line {n} of the paste\n" for n in range(100))


@pytest.mark.parametrize("command", [
    "sh -c 'echo go$0; exec sleep 1000' ing",
    "sh -c 'echo go$0 >&2; exec sleep 1000' ing | cat | sleep 1000",
    "echo go'ing'; while true; do :; done",
    "while true; do sh -c 'echo go$0; exec sleep 1000' ing; done",
    "while true; do time sh -c 'echo go$0; exec sleep 1000' ing; done",
    "echo $(echo go'ing' >&2; exec sleep 1000) ran' 'anyway",
])
def test_interrupt_ends_the_whole_line(console, command):
    console.send(f"{command}; echo ran' 'anyway\r")
    console.expect_exact("going")
    console.send("\x03")
    assert "ran anyway" not in console.prompt()
    assert console.run("echo $?") == "130\n"
    assert "sleep" not in console.run("ps")


def test_interrupt_drops_a_half_typed_command(console):
    console.send("if true; then echo dropped\r")
    console.expect_exact("> ")
    console.send("fi\x03")
    assert console.prompt() == "fi^C\n"
    assert console.run("echo $?") == "130\n"


def test_background_jobs(console):
    assert re.fullmatch(r"\[1\] \d+\n", console.run("sleep 1000 | sleep 1000 &"))
    console.send("sh -c 'echo go$0; exec cat' ing\r")
    console.expect_exact("going")
    console.send("\x03")
    console.prompt()
    assert console.run("jobs") == "[1] Running    sleep 1000 ...\n"
    assert console.run("kill %1; wait %1; echo $?; jobs") == "143\n"
    text = console.run("false & while ps | grep -v ' Z ' | grep -q \"^ *$! \"; do :; done")
    assert text.endswith("[1] Exit 1     false\n")


def test_a_program_reads_the_console_to_its_end(console):
    console.send("sh -c 'echo go$0; wc -w' ing\r")
    console.expect_exact("going")
    console.send("one two\rthree\r\x04")
    assert console.prompt().endswith("\n3\n")


def test_an_inner_shell_gives_the_console_back(console):
    outer = console.run("echo $$")
    console.run("sh")
    assert console.run("echo $$") != outer
    console.send("\x04")
    console.prompt()
    assert console.run("echo $$") == outer


def test_the_prompt_of_an_ordinary_user(guest):
    become = ('#include <unistd.h>\n'
              'int main(void) { return setuid(7) || execl("/bin/sh", "sh", NULL); }')
    console = guest.session(progs={"user": become})
    assert console.after.endswith("# ")
    console.run("user")
    assert console.after.endswith("$ ")


def test_ls_fills_columns_only_at_the_prompt(console):
    console.run("mkdir /few; touch /few/a /few/bb /few/c")
    assert console.run("ls /few") == "a   bb  c\n"
    assert console.run("ls /few | cat") == "a\nbb\nc\n"


def test_dev_tty_is_the_console_whatever_is_redirected(console):
    console.run("echo 1 > /one")
    writers = ("echo 1 > /dev/tty; cp /one /dev/tty; tee /dev/tty < /one; sort -o /dev/tty /one; "
               "uniq /one /dev/tty; dd if=/one of=/dev/tty")
    shown = console.run(f"({writers}) > /dev/null 2>&-; test -c /dev/tty; echo $?")
    assert shown == "1\n" * 6 + "0\n"
    console.send("echo piped | sh -c 'echo go$0; cp /dev/tty /typed' ing\r")
    console.expect_exact("going")
    console.send("by hand\r\x04")
    console.prompt()
    assert console.run("cat /typed") == "by hand\n"


def test_programs_are_told_the_terminal(console):
    assert console.run("env | grep -e ^TERM= -e ^PAGER=") == "TERM=xterm\n"


def test_columns_follows_the_window(guest):
    resize = ("#include <sys/ioctl.h>\nint main(void) { "
              "return ioctl(0, TIOCSWINSZ, &(struct winsize){.ws_row = 24, .ws_col = 132}); }\n")
    console = guest.session(progs={"resize": resize})
    console.run("COLUMNS=60")
    assert console.run("echo $COLUMNS; resize") == "60\n"
    assert console.run("env | grep ^COLUMNS=") == "COLUMNS=132\n"
