"""The C library, and the xv6 layer."""

import re
import sys

from harness import BUILD, ROOT, host

from .suites import each_case

LIBRARY = ["strings", "streams", "formats", "runtime"]


@each_case({"default": [*LIBRARY, "xv6_habits"], "linux": LIBRARY})
def test_case(suites, machine, suite, case):
    suites.check(machine, suite, case)


def public_names(archive):
    cross = re.search(r"cross = (.*)", (BUILD / "user/progs.ini").read_text())[1]
    listing = host(f"{cross}nm", "--extern-only", "--defined-only", BUILD / "user" / archive)
    return set(re.findall(r" [A-Z] ([^_]\w*)$", listing.stdout, re.MULTILINE))


def declared_words(folder):
    text = "".join(path.read_text() for path in (ROOT / folder).rglob("*.h"))
    return set(re.findall(r"\w+", re.sub(r"//.*", "", text)))


def test_the_libraries_export_only_what_their_headers_declare():
    assert "sbrklazy" in public_names("libxv6.a")
    assert public_names("libxv6.a") <= declared_words("user/xv6/user")
    assert public_names("libc.a") <= declared_words("user/include")


def test_programs_may_define_names_that_the_libraries_have(guest):
    progs = {
        "posix": "#include <stdio.h>\nint nice = 4;\nint fork(void);\n"
                 'int main(void) { if (fork()) printf("%d\\n", nice); }',
        "older": '#include "user/user.h"\nint pause(int n) { return n + 1; }\n'
                 'int main(void) { sleep(0); printf("%d\\n", pause(4)); }',
    }
    assert guest.run("posix && older", progs=progs).lines == ["4", "5"]


def test_thread_local_variables_of_one_kind_alone(guest):
    text = ('#include <stdio.h>\nchar odd = 1; int beside; _Thread_local _Alignas(64) long v{};\n'
            'int main(void) {{ v += odd; printf("%ld %d\\n", v, beside); }}')
    progs = {"zeroed": text.format(""), "filled": text.format(" = 6")}
    assert guest.run("zeroed && filled", progs=progs).lines == ["1 0", "7 0"]


def test_uname_tells_the_launchers_version(guest):
    source = ('#include <stdio.h>\n#include <sys/utsname.h>\nint main(void) { struct utsname n;'
              'uname(&n); printf("%s %s\\n", n.nodename, n.release); }')
    said = host(sys.executable, ROOT / "scripts" / "fugue", "--version").stdout
    assert guest.run("name", progs={"name": source}).stdout == said
