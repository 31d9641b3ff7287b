"""The manual's links lead somewhere, and it lists all that make and the kernel accept."""

import os
import re

from harness import ROOT, make

PAGES = sorted([*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")])
COMMANDS = (ROOT / "docs" / "commands.md").read_text()


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{os.path.relpath(page, ROOT)}: {name}#{anchor}")
    assert broken == []


def test_every_command_and_variable_is_listed():
    said = make("help").stdout
    goals = re.findall(r"^make (\S+)", said, re.MULTILINE)
    variables = said.rpartition(":")[2].split()
    assert {"setup", "qemu", "run", "CPUS", "DISK"} <= {*goals, *variables}
    assert [goal for goal in goals if not re.search(rf"`make {goal}[ `]", COMMANDS)] == []
    assert [name for name in variables if f"`{name}`" not in COMMANDS] == []


def test_boot_arguments_are_those_of_the_kernel():
    known = re.findall(r'\{"(\w+)", \.', (ROOT / "kernel" / "core" / "options.c").read_text())
    table = COMMANDS.partition("### Boot arguments")[2].partition("\n#")[0]
    assert set(re.findall(r"`(\w+)=", table)) == {*known, "run"}
