"""What differs between compilers. `make platforms` tries the real ones."""

import configparser
import re
import shutil

import pytest

from harness import BUILD, ROOT, host

KINDS = [f"{sign}int{kind}{bits}" for sign in ("", "u") for kind in ("", "_least", "_fast")
         for bits in (8, 16, 32, 64)] + ["intptr", "uintptr", "intmax", "uintmax"]


@pytest.fixture(scope="module")
def recipe():
    parser = configparser.ConfigParser(interpolation=None)
    parser.read(BUILD / "user" / "progs.ini")
    return parser["posix"]


def test_nothing_built_uses_the_compilers_stdint(recipe, tmp_path):
    """Debian's bare-metal GCC 15 has none."""
    theirs = host(recipe["cross"] + "gcc", "-print-file-name=include").stdout.strip()
    shutil.copytree(theirs, tmp_path / "include", ignore=shutil.ignore_patterns("stdint*"))
    flags = recipe["compile"].replace("-iwithprefix include", "").split()
    for mode in ("-fhosted", "-ffreestanding"):
        host(recipe["cross"] + "gcc", *flags, mode, "-idirafter", tmp_path / "include", "-E",
             "-x", "c", "-", input=b"#include <inttypes.h>\n", cwd=ROOT)
    rules = "".join(path.read_text() for path in (BUILD / "kernel").rglob("*.d"))
    assert set(re.findall(r"\S*stdint\.h", rules)) == {"kernel/abi/std/stdint.h"}


def test_stdint_agrees_with_the_compiler(recipe):
    text = "#include <stdint.h>\n#define SAME(a, type) _Generic(a, type: 1, default: 0)\n"
    for kind in KINDS:
        name, signed = kind.upper(), not kind.startswith("u")
        checks = [f"SAME(({kind}_t)0, __{name}_TYPE__)",
                  f"{name}_MAX == ~0UL >> (64 - 8 * sizeof({kind}_t) + {int(signed)})"]
        if signed:
            checks.append(f"{name}_MIN + {name}_MAX == -1")
        if re.fullmatch(r"u?int(\d+|max)", kind):
            checks.append(f"SAME({name}_C(1), __typeof__(__{name}_C(1)))")
        text += "".join(f'_Static_assert({check}, "{kind}");\n' for check in checks)
    host(recipe["cross"] + "gcc", *recipe["compile"].split(), "-fsyntax-only", "-x", "c", "-",
         input=text.encode(), cwd=ROOT)
