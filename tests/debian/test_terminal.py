"""Editors and a pager, typed at through a terminal."""

import time

import pytest

ESCAPE = "\x1b"


@pytest.fixture
def session(guest):
    guest.run("seq 500 >/numbers", debs="busybox-static less nano vim-tiny bash", timeout=1800)
    session = guest.session()
    yield session
    session.poweroff()


def type_at(session, *steps):
    """Each step is keys, and then what must appear."""
    for keys, shown in zip(steps[::2], steps[1::2]):
        session.send(keys)
        session.expect(shown)
        if keys.endswith(ESCAPE):
            time.sleep(3)  # or it would be the start of a function key's code


@pytest.mark.parametrize("editor", ["busybox vi", "vim.tiny -N"])
def test_vi_edits_a_file(session, editor):
    type_at(session, f"seq 7701 7705 >text; {editor} text; echo status=$?\r", "7705",
            "jddAend" + ESCAPE, "", "Gotail" + ESCAPE, "", ":wq\r", "status=0")
    session.prompt()
    assert session.run("cat text") == "7701\n7703end\n7704\n7705\ntail\n"


def test_nano_saves_a_file(session):
    type_at(session, "nano note; echo status=$?\r", "Exit", "kept\x18", "Save modified",
            "y", "File", "\r", "status=0")
    session.prompt()
    assert session.run("cat note") == "kept\n"


@pytest.mark.parametrize("line", ["less /numbers", "cat /numbers | less"])
def test_less_pages_and_searches(session, line):
    type_at(session, f"{line}; echo status=$?\r", r"\n23\r\n(?!24)", " ", r"\n46\r\n",
            "/333\r", "350", "G", "END", "q", "status=0")
    session.prompt()
    assert session.run("echo modes restored") == "modes restored\n"


def test_bash_edits_lines_and_interrupts_its_child(session):
    type_at(session, "PS1='[bash]' bash --norc\r", r"\[bash\]$", "wc -l /numb\t\r", "500 /numbers",
            "sh -c 'echo $((6 * 7)); sleep 99'\r", "42", "\x03", r"\[bash\]",
            "echo status=$?\r", "status=130", "exit\r", "exit")
    session.prompt()
