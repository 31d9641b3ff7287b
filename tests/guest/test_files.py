"""The system calls on files, names, pipes and disks."""

from .suites import each_case

PORTABLE = ["files", "names", "pipes", "fifos", "polling", "locks"]


@each_case({"default": [*PORTABLE, "mounts", "full", "pointers", "users", "identity"],
            "eight_buffers": ["files", "names", "mounts", "full"],
            "small_memory": ["large_directories"],
            "glibc": ["linux_files", "files", "names", "polling", "locks"],
            "linux": [*PORTABLE, "large_directories", "linux_files"]})
def test_case(suites, machine, suite, case):
    suites.check(machine, suite, case)
