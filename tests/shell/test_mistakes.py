"""Mistakes with the commands that write, move, link or remove lose nothing."""

import os
import re
import tempfile

import pytest

import cases
from harness import tool

HELPERS = r"""
t() {
    errors=$( { eval "$1" >&4; } 2>&1 ); status=$?
    echo "$1: $status${errors:+, complained}"
}
show() {
    for f in "${1:-.}"/* "${1:-.}"/.[!.]*; do
        if [ -L "$f" ]; then stat -c '%n link %h %s' "$f"
        elif [ -d "$f" ]; then echo "$f/"; show "$f"
        elif [ -f "$f" ]; then stat -c '%n file %h' "$f"; cat "$f"
        fi
    done
}
"""

LIKE_HOST = cases.load("mistakes.cases")

# Where the host's utilities destroy data or never end, or where it takes a disk of our own.
# title: (script, a regular expression for all of its output and errors, in their order)
FILL = "dd if=/dev/zero of=$OTHER/fill bs=1k 2> /dev/null; "
SAME = ".*the input is also the output.*\n"
BEYOND_HOST = {
    "tee onto its input": ("echo keep > f; tee f g < f; tee -a f < f; tee < f >> f; cat f g",
                           f"{SAME}keep\n{SAME}keep\n{SAME}keep\nkeep\n"),
    "uniq onto its input": ("echo keep > f; ln f h; uniq f h; uniq - f < f; cat f",
                            f"{SAME * 2}keep\n"),
    "dd onto its input": ("echo keep > f; dd if=f of=f; dd if=f >> f; "
                          "dd if=f of=f bs=1 seek=1 conv=notrunc; cat f", f"{SAME * 3}keep\n"),
    "an input that cannot be read": ("echo keep > f; uniq . f; dd if=. of=f; tee f <&-; cat f",
                                     "(.*Is a directory\n){2}(.*Bad file descriptor\n)+keep\n"),
    "cmp with its output closed": ("echo a > f; echo b > g; cmp f g >&-; echo $?",
                                   "cmp: cannot write the output: Bad file descriptor\n2\n"),
    "large filters append to their input": (
        "for c in uniq 'tail -n +1' 'head -n 1G' 'od -v -An -tx8'; do "
        "seq 16000 | head -c 65536 > f; $c f >> f; wc -c < f; done",
        "131073\n131072\n131072\n208896\n"),
    "a slash after a link": ("mkdir d; echo keep > d/f; ln -s d l; rm -rf l/; mv l/ $OTHER; "
                             "mv d/. $OTHER/x; cat d/f; ls -A $OTHER",
                             "(.*l/ is a symbolic link.*\n){2}.*will not remove.*\nkeep\n"),
    "a full disk leaves the targets": (
        f"seq 9000 > big; ln -s big l; echo keep > $OTHER/f; {FILL} cp big $OTHER/f; "
        "sort -o $OTHER/f big; mv big $OTHER/f; cp -r l $OTHER/f; ln -sf big $OTHER/f; "
        "cat $OTHER/f; ls -A $OTHER; wc -l < big",
        "(.* /mnt/f.*: No space left on device\n){5}keep\nf\nfill\n9000\n"),
    "a full disk has room for what replaces as much": (
        f"seq 50000 > f; cp f $OTHER; {FILL} sort -o $OTHER/f $OTHER/f; cp f $OTHER; "
        "cmp f $OTHER/f; echo $?", "0\n"),
    "a limit leaves the targets": (
        "seq 2000 > f; echo keep > g; (ulimit -f 2; sort -o f f; cp f g); wc -l < f; cat g",
        "(.* is left as it was: File too large\n){2}2000\nkeep\n"),
    "a signal leaves no half of a move": (
        "mkdir d; seq 2000 > d/f; (ulimit -f 2; mv d $OTHER); echo $?; ls -A $OTHER; wc -l < d/f",
        "File size limit exceeded\n153\n2000\n"),
    "cp -f replaces a program that is running": (
        "cp /bin/sh s; ./s -c 'cp /bin/true s; cp -f /bin/true s; :'; cmp s /bin/true; ls -A",
        "cp: s: Text file busy\ns\n"),
    "cp -a links no file that it has since replaced": (
        "mkdir -p a/x b/x d; echo 1 > a/x/f; ln a/x/f c; echo 2 > b/x/f; cp -a a/x b/x c d; "
        "cat d/x/f d/c", "2\n1\n"),
    "devices keep their attributes": (
        "echo 1 > f; chmod 600 f; cp -p f /dev/null; cp -a f /dev/stdout; "
        "stat -c '%a %F' /dev/null /dev/stdout", "1\n(666 character special file\n){2}"),
    "/dev/stdout goes on where the output is": (
        "echo 1 > f; { echo 0; echo 1 > /dev/stdout; cp f /dev/stdout; sort -o /dev/stdout f; "
        "dd if=f of=/dev/stdout status=none; uniq f /dev/stdout; tee /dev/stdout < f; } > g; cat g",
        "0\n(1\n){7}"),
    "a name that is too long is told the limit": (
        "touch $(printf %02000d 0)",
        r"touch: 0+: File name too long \(.*1023 in a path; in a name, \d+ on /, \d+ on /mnt\)\n"),
}


def piped(script):
    """The output goes through a pipe, which no limit on the size of files reaches."""
    return f"{{ {script}\n}} 2>&1 | cat\n"


def compared(script):
    return piped(f"{HELPERS}exec 4>&1\n{script}\nshow")


@pytest.fixture(scope="module")
def outcomes(shared_guest):
    disk2 = shared_guest.folder / "second.img"
    tool("mkfs", "--size", "4M", "--swap", "none", disk2)
    scripts = {title: compared(script) for title, script in LIKE_HOST.items()}
    scripts.update({title: piped(script) for title, (script, _) in BEYOND_HOST.items()})
    emptied = {title: f"rm -rf /mnt/*\n{script}" for title, script in scripts.items()}
    return cases.run_in_guest(shared_guest, emptied, disk2=disk2,
                              first="mount /dev/vdb /mnt; export OTHER=/mnt")


@pytest.mark.parametrize("title", LIKE_HOST)
def test_same_as_on_the_host(title, outcomes, tmp_path):
    with tempfile.TemporaryDirectory(dir="/dev/shm") as other:
        if "$OTHER" in LIKE_HOST[title] and os.stat(other).st_dev == tmp_path.stat().st_dev:
            pytest.skip("the host has no second file system")
        theirs = cases.run_on_host(compared(LIKE_HOST[title]), tmp_path, OTHER=other)
    assert theirs.stdout and not theirs.stderr
    assert outcomes[title].stdout == theirs.stdout


@pytest.mark.parametrize("title", BEYOND_HOST)
def test_beyond_the_host(title, outcomes):
    assert re.fullmatch(BEYOND_HOST[title][1], outcomes[title].stdout), outcomes[title].stdout
