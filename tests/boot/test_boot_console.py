"""The prompt: on a terminal, and fed from a pipe."""

import termios

import pytest

from harness import TIMED_OUT, Session, host

PASTE = "".join(f"line {number:03} of a long paste 0123\n" for number in range(72))


def start(session, line):
    """Return once the shell's own editor has let go, so that the kernel edits what comes next."""
    session.send(f"echo started; {line}\r")
    session.expect(r"\nstarted\r+\n")


def test_poweroff_keeps_what_was_written(guest):
    session = guest.session()
    session.run("echo kept > /note")
    session.poweroff()
    assert guest.read("/note") == b"kept\n"


@pytest.mark.parametrize("cpus", [1, 4])
def test_paste_of_commands_loses_nothing(guest, cpus):
    assert len(PASTE) > 2048
    session = guest.session(cpus=cpus)
    session.send("".join(f"echo {line} >> /pasted\r" for line in PASTE.splitlines()))
    session.poweroff()
    assert guest.read("/pasted").decode() == PASTE


def test_paste_of_one_long_line_loses_nothing(guest):
    words = PASTE.replace("\n", " ").strip()
    session = guest.session()
    assert session.run(f"echo {words}") == words + "\n"
    session.poweroff()


def test_line_editing_and_end_of_file(guest):
    session = guest.session()
    assert session.run("echo abX\x7fcY\x08d") == "abcd\n"
    assert session.run("\x7f\x7fecho nothing to erase") == "nothing to erase\n"
    start(session, "cat > /typed")
    session.send("wrong\x15righX\x7ft\runended\x04\x04")
    session.expect("# $")
    session.poweroff()
    assert guest.read("/typed") == b"right\nunended"


def test_end_of_file_at_the_prompt_gives_a_new_shell(guest):
    session = guest.session()
    session.run("cd /tmp")
    session.send("\x04")
    session.prompt()
    assert session.run("pwd") == "/\n"
    session.poweroff()


def test_control_c_goes_to_the_guest_and_control_a_x_quits(guest):
    session = guest.session()
    start(session, "cat")
    session.send("ping\r")
    session.expect(r"ping\r+\nping")
    session.send("\x03")
    session.prompt()
    assert session.run("echo alive") == "alive\n"
    session.send("\x01cinfo status\r")
    session.expect("VM status: running")
    session.send("\x01c\x01x")
    assert session.finish() == 0
    guest.cut_short = True


def test_terminal_is_restored_after_a_timeout(guest):
    script = '"$@"; echo "status $?"; read line'
    session = Session(["sh", "-c", script, "sh", *guest.command("boot", timeout=2)])
    session.expect(f"status {TIMED_OUT}")
    cooked = termios.ICANON | termios.ECHO
    assert termios.tcgetattr(session.child_fd)[3] & cooked == cooked
    session.close()
    guest.cut_short = True


def test_piped_input_loses_nothing(guest):
    text = PASTE * 8 + "\x01x is not for QEMU\n"
    host(*guest.command("boot"), input=f"cat > /piped\n{text}\x04poweroff\n".encode())
    assert guest.read("/piped").decode() == text


def test_guest_has_the_terminal_as_it_is(guest):
    session = guest.session(wait=False)
    session.setwinsize(50, 132)
    session.prompt()
    session.send("echo $COLUMNS\r")
    session.expect_exact("\n132\r\n")  # and the host adds no second return
    session.poweroff()
