"""Runs the scripts in a .cases file in the guest, all in one boot, and on the host."""

import re
import subprocess
from collections import namedtuple
from pathlib import Path

Outcome = namedtuple("Outcome", "stdout status stderr")

DRIVER = """
umask 022
for script in /cases/*; do
    mkdir /work; cd /work
    sh $script < /dev/null > /stdout 2> /stderr
    status=$?
    cd /; rm -r /work
    echo "<<<case ${script#/cases/} $status"; cat /stdout; echo '<<<stderr'; cat /stderr
done
"""


def load(name):
    """{title: script}. A line `#### title` begins each."""
    parts = re.split(r"^#### (.*)\n", (Path(__file__).parent / name).read_text(), flags=re.M)
    return dict(zip(parts[1::2], parts[2::2]))


def run_in_guest(guest, scripts, first="", **options):
    """{title: Outcome}. After the line `first`, each script runs in the empty directory /work."""
    titles = list(scripts)
    files = {f"cases/{number}": scripts[title] for number, title in enumerate(titles)}
    text = guest.run(first + DRIVER, files=files, timeout=300, **options).stdout
    found = re.findall(r"<<<case (\d+) (\d+)\n(.*?)<<<stderr\n(.*?)(?=<<<case|\Z)", text, re.S)
    return {titles[int(number)]: Outcome(stdout, int(status), stderr)
            for number, status, stdout, stderr in found}


def run_on_host(script, folder, **variables):
    (folder / "script").write_text(script)
    (folder / "work").mkdir()
    done = subprocess.run(["dash", "-c", "umask 022; exec dash ../script"], cwd=folder / "work",
                          env={"PATH": "/usr/bin:/bin", "LC_ALL": "C", "TZ": "UTC", **variables},
                          stdin=subprocess.DEVNULL, capture_output=True, timeout=120)
    return Outcome(done.stdout.decode(errors="replace"), done.returncode, done.stderr.decode())
