"""Reading lab.ini and hidden.ini. Whatever is not understood is refused, by file and line."""

from __future__ import annotations

import configparser
import difflib
import re
import shlex
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePosixPath

from .lab import ALIKE_PERCENT, ANSWERS, Check, Lab, Refusal, Test, shown, warn
from .old_names import path_today
from .text import read_text

LAB_KEYS = ["number", "title", "editable", "withheld", "moved", "tree", "uses", "before", "alike"]
TEST_KEYS = ["title", "marks", "needs"]
KINDS: dict[str, list[str]] = {  # the cheapest first, each with the further keys that it takes
    "host": ["except", "runner", "once"], "program": ["build", "checked"], "explore": [],
    "guest": ["with", "book", "trace", "expect", "checked"], "pattern": [], "predict": [],
    "ratios": [], "cuts": ["properties"]}
PROPERTIES = "consistent atomic durable ordered private recovers reclaimed".split()
YES, NO = ("yes", "y", "true", "on", "1"), ("no", "n", "false", "off", "0", "")
SWITCHES = {"book": "no", "trace": "no", "checked": "yes"}  # with their defaults
BOUND = re.compile(r"(\w+) *([<>]=) *(\d+)")
REMARK = re.compile(r"[ \t][#;][ \t].*")  # after a value, but not after a title or a shell line
WORD_PROCESSED = re.compile("[\u00a0\u2013\u2018\u2019\u201c\u201d]")  # for a space, - ' or "


@dataclass
class Section:
    path: Path
    name: str
    values: dict[str, str]

    def refuse(self, key: str, problem: str) -> Refusal:
        """Names the line of the key or, if there is no such key, that of the section."""
        lines = read_text(self.path).split("\n")
        at = next(i for i, line in enumerate(lines) if line.strip().startswith(f"[{self.name}]"))
        if key in self.values:
            at = next(i for i in range(at, len(lines))
                      if re.match(rf"\s*{re.escape(key)}\s*[=:]", lines[i], re.IGNORECASE))
        return Refusal(f"{shown(self.path)}:{at + 1}: [{self.name}] {problem}")

    def allow(self, keys: Collection[str]) -> None:
        for key in self.values:
            if key not in keys:
                near = difflib.get_close_matches(key, keys, 1)
                advice = f"is it {near[0]!r}?" if near else "it takes " + ", ".join(keys)
                raise self.refuse(key, f"has the unknown key {key!r} ({advice})")

    def text(self, key: str) -> str:
        if not self.values.get(key):
            raise self.refuse(key, f"lacks {key!r}")
        return self.values[key]

    def words(self, key: str) -> list[str]:
        return self.values.get(key, "").split()

    def number(self, key: str) -> int:
        if not re.fullmatch("[0-9]{1,6}", self.text(key)):
            raise self.refuse(key, f"has {key} = {self.text(key)}, which must be a whole number")
        return int(self.text(key))


def check_indentation(section: Section) -> None:
    """A line that is indented further than a key continues its value, even if it is a key too."""
    keys = [*LAB_KEYS, *TEST_KEYS, *KINDS, *(key for keys in KINDS.values() for key in keys)]
    for key, value in section.values.items():
        for line in value.split("\n")[1:]:
            if re.fullmatch(rf"({'|'.join(keys)})\s+=.*|(with|expect)=.*|\[[\w./-]+\]", line):
                raise section.refuse(key, f"has {line!r} as a part of {key!r} (indent it no "
                                     "further than that key)")


def sections(path: Path) -> list[Section]:
    parser = configparser.ConfigParser(interpolation=None, default_section="")
    try:
        parser.read_string(read_text(path), shown(path))
    except configparser.Error as error:
        raise Refusal(" ".join(str(error).split())) from None
    found = [Section(path, name, dict(parser[name])) for name in parser.sections()]
    for section in found:
        check_indentation(section)
        for key, value in section.values.items():
            if key not in ("title", "guest"):
                section.values[key] = REMARK.sub("", value).strip()
            odd = WORD_PROCESSED.search(value)
            if odd and key != "title":
                warn(str(section.refuse(key, f"has {odd[0]!r} in {key!r}, as a word processor "
                                        "writes it (type a plain space, hyphen or quote)")))
    return found


def check_values(section: Section) -> None:
    """A slip must stop the instructor here, and not cost or give a student marks later."""
    values = section.values
    for key in SWITCHES:
        if values.get(key, "").lower() not in YES + NO:
            raise section.refuse(key, f"has {key} = {values[key]}, which must be yes or no")
    for bound in filter(None, map(str.strip, values.get("expect", "").split(","))):
        if not BOUND.fullmatch(bound):
            raise section.refuse("expect", f"expects {bound!r}, not NAME <= N or NAME >= N")
    for name in set(section.words("properties")) - set(PROPERTIES):
        raise section.refuse("properties", f"has {name!r}, not one of {', '.join(PROPERTIES)}")
    for key in ("with", "explore"):
        try:
            words = shlex.split(values.get(key, ""))
        except ValueError:
            raise section.refuse(key, f"has a quotation in {key!r} that is not closed") from None
        if key == "with" and not all(re.match(r"[A-Za-z]\w*=", word) for word in words):
            raise section.refuse(key, "must give variables as in `with = NBUF=8 BOOT='a b'`")


def read_check(section: Section, other_keys: list[str], name: str) -> Check:
    kinds = [kind for kind in KINDS if kind in section.values]
    if len(kinds) != 1:
        section.allow([*other_keys, *KINDS, *(key for keys in KINDS.values() for key in keys)])
        raise section.refuse("", f"must have one of the keys {', '.join(KINDS)} (a further check "
                             f"goes in a section such as [{section.name}/more])")
    section.allow([*other_keys, kinds[0], *KINDS[kinds[0]]])
    section.text(kinds[0])
    check_values(section)
    switches = {key: "yes" * (section.values.get(key, default).lower() in YES)
                for key, default in SWITCHES.items()}
    return Check(name, kinds[0], {**section.values, **switches})


def add_section(section: Section, tests: dict[str, Test], hidden: bool) -> None:
    """[NAME] is a test, and [NAME/PART] a further check that it must pass."""
    if not re.fullmatch(r"\w[\w .-]*(/[\w.-]+)?", section.name):
        raise section.refuse("", "must be named with letters, digits and hyphens")
    name, _, part = section.name.partition("/")
    if part:
        if name not in tests:
            raise section.refuse("", f"adds to {name}, which is not an earlier test")
        checks = tests[name].checks
        checks.append(read_check(section, [], f"{name}-{part}" + f"-{len(checks)}" * hidden))
        return
    if name in tests:
        raise section.refuse("", f"is a test already (add to it with [{name}/hidden])")
    check = read_check(section, TEST_KEYS, name)
    for need in set(section.words("needs")) - set(tests):
        raise section.refuse("needs", f"needs {need}, which is not an earlier test")
    tests[name] = Test(name, section.text("title"), section.number("marks"),
                       section.words("needs"), [check], hidden)


def read_lab(path: Path, hidden: Collection[Path] = ()) -> Lab:
    """`hidden` has folders, each with a hidden.ini."""
    files = [path, *(folder / "hidden.ini" for folder in hidden)]
    return lab_in(path, tuple(hidden), tuple(file.read_bytes() for file in files))


@cache
def lab_in(path: Path, hidden: tuple[Path, ...], contents: tuple[bytes, ...]) -> Lab:
    """A command asks for the labs many times. They are parsed again if their `contents` change."""
    found = sections(path)
    about = next((section for section in found if section.name == "lab"), None)
    if not about:
        raise Refusal(f"{shown(path)} lacks the section [lab]")
    about.allow(LAB_KEYS)
    editable = [path_today(name) for name in about.text("editable").split()]
    for name in editable:
        if name.startswith("/") or ".." in PurePosixPath(name).parts:
            raise about.refuse("editable", f"has {name}, which is not a path inside the tree")
    moves = [word.partition("=") for word in about.words("moved")]
    moved = {path_today(name): path_today(source) for name, _, source in moves}
    if not all(name in editable and source for name, source in moved.items()):
        raise about.refuse("moved", "must give each move as EDITABLE_FILE=PLACE_IN_THE_MAIN_TREE")
    alike = about.number("alike") if "alike" in about.values else ALIKE_PERCENT
    if not 1 <= alike <= 100:
        raise about.refuse("alike", f"has alike = {alike}, which must be from 1 to 100")

    tests: dict[str, Test] = {}
    for section in found:
        if section is not about:
            add_section(section, tests, hidden=False)
    if not tests:
        raise about.refuse("", "is followed by no test")
    for folder in hidden:
        for section in sections(folder / "hidden.ini"):
            add_section(section, tests, hidden=True)
    return Lab(path.parent, about.number("number"), about.text("title"), [*editable, ANSWERS],
               about.words("withheld"), moved, about.values.get("tree", ""), about.words("uses"),
               about.values.get("before", ""), list(hidden), list(tests.values()), alike)
