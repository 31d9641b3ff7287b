"""The system calls on processes and their memory."""

from .suites import FOLDER, each_case


@each_case({"default": ["signals", "processes", "programs", "memory", "mapping", "ipc",
                        "anycall"],
            "one_hart": ["signals", "processes", "scheduler"],
            "eight_buffers": ["programs", "memory", "mapping", "anycall"],
            "small_memory": ["swapping"],
            "glibc": ["linux_processes"],
            "linux": ["signals", "mapping", "linux_processes"]})
def test_case(suites, machine, suite, case):
    suites.check(machine, suite, case)


def test_the_default_machine_and_disk_hold_twice_the_ram(guest):
    result = guest.run("swapping a_program_uses_twice_the_ram", progs=FOLDER / "swapping.c",
                       timeout=300)
    assert "@pass" in result.stdout


def test_random_linux_calls_and_executables_gain_and_leak_nothing(guest):
    guest.run("true", progs=FOLDER / "linux_caller.c", libc="glibc")
    result = guest.run("cd /tmp; /bin/anycall_linux", progs=FOLDER / "anycall_linux.c", timeout=600)
    assert result.stdout.count("@pass") == 2
