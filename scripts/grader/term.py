"""Which labs there are, here and in the private folder LABS, and the order of the COURSE."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

from launcher.options import path, setting

from .folder import is_clutter, is_copy, lab_files, wanted_entries
from .lab import ROOT, Lab, Refusal, shown, warn
from .labfile import read_lab

RECORD = "labs/handout.json"


def record_of(tree: Path) -> dict[str, Any]:
    """What a student's tree knows of how it was handed out. Empty in the main tree."""
    try:
        return dict(json.loads((tree / RECORD).read_text(encoding="utf-8")))
    except (OSError, ValueError):
        return {}


def check_private_folder(folder: Path) -> None:
    """A folder without lab.ini only adds hidden tests to the lab of its name."""
    names = lab_files(folder)  # which refuses a misspelt lab.ini
    if "lab.ini" not in names and "hidden/hidden.ini" in names:
        for name, file in names.items():
            if not name.startswith(("hidden/", ".")):
                warn(f"{shown(file)} is not used: of a folder without lab.ini, only hidden/ is")


def lab_folders() -> list[Path]:
    folders = [folder for folder in sorted(ini.parent for ini in ROOT.glob("labs/*/lab.ini"))
               if not is_clutter(folder.name) and not is_copy(folder)]
    if setting("LABS"):
        private = path(setting("LABS"))
        entries = wanted_entries(private) if private.is_dir() else []
        found = [entry for entry in entries if entry.is_dir() and not entry.name.startswith(".")]
        if not found or (private / "lab.ini").exists():
            raise Refusal(f"LABS: {private} must be a folder that holds a folder for each lab")
        for folder in found:
            check_private_folder(folder)
        folders += [folder for folder in found if folder not in folders]
    return folders


def hidden_folders(name: str, folders: list[Path]) -> list[Path]:
    found = [folder / "hidden" for folder in folders
             if folder.name == name and (folder / "hidden").is_dir()]
    for folder in found:
        if not (folder / "hidden.ini").is_file():
            raise Refusal(f"{shown(folder)} lacks hidden.ini, which says what to run")
    return found


def all_labs() -> list[Lab]:
    folders = lab_folders()
    labs = [read_lab(folder / "lab.ini", hidden_folders(folder.name, folders))
            for folder in folders if (folder / "lab.ini").is_file()]
    for folder in folders:
        if not (folder / "lab.ini").is_file() and not any(
                folder / "hidden" in lab.hidden for lab in labs):
            raise Refusal(f"LABS: {shown(folder)} must hold a lab.ini, or bear a lab's name and "
                          "hold hidden/hidden.ini")
    for i, lab in enumerate(labs):
        if not re.fullmatch(r"[A-Za-z][\w-]*", lab.name, re.ASCII):
            raise Refusal(f"{shown(lab.folder)}: name a lab with letters, digits and hyphens")
        for other in labs[:i]:
            if other.name == lab.name or other.number == lab.number:
                raise Refusal(f"{shown(lab.folder)} has the name or the number of "
                              f"{shown(other.folder)} (give it its own)")
    return sorted(labs, key=lambda lab: lab.number)


def find_lab(name: str) -> Lab:
    """By name or number. In a student's tree it need not be named."""
    return lab_among(all_labs(), name)


def lab_among(labs: list[Lab], name: str) -> Lab:
    name = name or record_of(ROOT).get("lab", "")
    for lab in labs:
        if name in (lab.name, str(lab.number)):
            return lab
    problem = f"there is no lab {name!r} in this tree" if name else "say which lab"
    raise Refusal(f"{problem}: LAB is one of {', '.join(lab.name for lab in labs)}")


def term() -> list[Lab]:
    """Every lab, by number, but for those that say which other they go before."""
    labs = all_labs()
    numbers = {lab.name: lab.number for lab in labs}
    for lab in [] if record_of(ROOT) else labs:
        for name in {*lab.uses, lab.before or lab.name} - set(numbers):
            raise Refusal(f"{shown(lab.folder / 'lab.ini')} names the lab {name!r}, but there is "
                          "none such")
    return sorted(labs, key=lambda lab: numbers.get(lab.before, lab.number + 0.5))


def course_of(lab: Lab) -> list[Lab]:
    """The labs that a class is set, in order: all of them, unless COURSE says otherwise."""
    names = setting("COURSE").replace(",", " ").split()
    labs = all_labs() if names else term()
    labs = [lab_among(labs, name) for name in names] or labs
    if lab.name not in [other.name for other in labs]:
        raise Refusal(f"COURSE must include the lab {lab.name}")
    return list({other.name: other for other in labs}.values())


def labs_in_tree(lab: Lab) -> list[Lab]:
    """The lab, and those that cannot be parted from it."""
    return [other for other in course_of(lab)
            if other.name == lab.name or (lab.tree and other.tree == lab.tree)]


def later_labs(lab: Lab) -> list[Lab]:
    """Those whose answers its tree must not hold."""
    labs, together = course_of(lab), [other.name for other in labs_in_tree(lab)]
    first = [other.name for other in labs].index(together[0])
    return [other for other in labs[first:] if other.name not in together]


def labs_to_come(lab: Lab) -> list[Lab]:
    """Those that a student who is handed this lab has yet to do."""
    return labs_in_tree(lab) + later_labs(lab)
