// An ordinary user makes Linux's calls at random, and runs damaged executables. This program is
// native, so the suite's own check shows that nothing leaks. It needs linux_caller.c installed.
#include "jail.h"
#include "suite.h"

enum { MOUNT = 40, CHROOT = 51, CLOCK_SETTIME = 112, SETGROUPS = 159 }; // Linux's numbers

static void make_calls(unsigned seed) {
    char words[2][16];
    snprintf(words[0], sizeof words[0], "%u", seed);
    snprintf(words[1], sizeof words[1], "%d", tally_id);
    enter_jail();
    execl("/caller", "caller", words[0], words[1], NULL);
}

CASE(random_calls_gain_and_leak_nothing) {
    OK(mkdir("jail", 0755) | link("/bin/linux_caller", "jail/caller"));
    CHECK(play_in_jail(make_calls, 30) >= 110); // or the arguments are too wild to test anything
    CHECK(!tally->successes[MOUNT] && !tally->successes[CHROOT]);
    CHECK(!tally->successes[CLOCK_SETTIME] && !tally->successes[SETGROUPS]);
}

enum { LOAD = 1, INTERPRETER = 3, STACK = 0x6474e551 };
enum { REFUSED, RAN, KILLED }; // what the tally counts here
#define AS_USER 40             // the program's status, plus 1 if it ran as root

struct program {
    uint64_t identity[2];
    uint16_t type, machine;
    uint32_t version;
    uint64_t entry, headers_offset, sections_offset;
    uint32_t flags;
    uint16_t size, header_size, header_count, sections[3];
    struct {
        uint32_t type, flags;
        uint64_t offset, address, physical_address, file_size, memory_size, alignment;
    } headers[4];
    char loader[16];
    uint32_t code[6];
};

// A movable program, of which the last header names a loader.
static const struct program sound = {
    .identity = {0x010102464c457f},
    .type = 3,
    .machine = 243,
    .entry = offsetof(struct program, code),
    .headers_offset = offsetof(struct program, headers),
    .header_size = sizeof sound.headers[0],
    .header_count = 4,
    .headers = {{LOAD, 5, 0, 0, 0, sizeof sound, sizeof sound, 0},
                {LOAD, 6, 8, 2 * PAGE_SIZE + 8, 0, 100, 3 * PAGE_SIZE, 0},
                {STACK, 6, 0, 0, 0, 0, 0, 0},
                {INTERPRETER, 4, offsetof(struct program, loader), 0, 0, 16, 16, 0}},
    .loader = "/loader",
    // a0 = geteuid(); a0 = a0 == 0; a0 += AS_USER; exit(a0)
    .code = {0x0af00893, 0x73, 0x00153513, 0x00050513 | AS_USER << 20, 0x05d00893, 0x73},
};

static void put_program(const char *path, const struct program *program, mode_t mode) {
    int fd = create(path);
    EQUAL(write(fd, program, sizeof *program), sizeof *program);
    OK(fchmod(fd, mode) | close(fd));
}

static void put_damaged(const char *path, const char *loader) {
    struct program program = sound;
    snprintf(program.loader, sizeof program.loader, "%s", loader);
    program.type -= random() % 4 == 0;
    program.header_count -= random() % 4 == 0;
    for (long left = random() % 4; left > 0; left--) {
        size_t size = PICK(8, 8, 8, 4, 2, 1);
        long value = PICK(any_number(), random() % 8 * PAGE_SIZE, random() % (long)sizeof sound,
                          (1L << random() % 40) - random() % 3 * PAGE_SIZE, KERNEL_ADDRESS);
        memcpy((char *)&program + random() % (offsetof(struct program, loader) / size) * size,
               &value, size);
    }
    put_program(path, &program, 0755);
}

static void run_damaged(unsigned seed) {
    char name[16];
    char loader[16];
    snprintf(name, sizeof name, "p%u", seed % 4);
    snprintf(loader, sizeof loader, "l%u", seed % 4);
    enter_jail();
    become(USER, USER);
    catch_signal(SIGUSR1, SA_RESTART);
    srandom(seed);
    for (int i = 0; i < 10; i++) {
        pid_t pid;
        put_damaged(loader, "");
        put_damaged(name, (char *)PICK((long)loader, (long)"/loader", (long)name, any_path()));
        CHILD(pid) {
            execl(name, name, NULL);
        }
        int status = status_of(pid);
        tally->gains += status == (AS_USER + 1) << 8;
        tally->successes[status == 0 ? REFUSED : WIFEXITED(status) ? RAN : KILLED]++;
    }
}

// The loader is setuid, which must count for nothing when a program names it.
CASE(damaged_executables_gain_and_leak_nothing) {
    struct program loader = sound;
    loader.header_count--;
    OK(mkdir("jail", 0755));
    put_program("jail/loader", &loader, 04755);
    EQUAL(play_in_jail(run_damaged, 15), 3);
    CHECK(tally->successes[RAN] > tally->successes[REFUSED] / 10);
}
