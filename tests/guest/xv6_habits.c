// An xv6 program that checks xv6's habits. It reports its cases as suite.h does, but can use none
// of that, since it must see only xv6's interface.
#include "kernel/fcntl.h"
#include "kernel/fs.h"
#include "kernel/memlayout.h"
#include "kernel/param.h"
#include "kernel/riscv.h"
#include "kernel/stat.h"
#include "kernel/syscall.h"
#include "kernel/types.h"
#include "user/user.h"

#define CASE(name)                                                                                 \
    static void case_##name(void);                                                                 \
    __attribute__((section("cases"), used)) static const struct habit entry_##name = {             \
        #name, case_##name};                                                                       \
    static void case_##name(void)
#define EQUAL(got, wanted) compare((long)(got), (long)(wanted), __LINE__)
#define CHECK(condition)   EQUAL(!!(condition), 1)
#define ENDS_WITH(statement, code)                                                                 \
    do {                                                                                           \
        if (fork() == 0) {                                                                         \
            statement;                                                                             \
            exit(0);                                                                               \
        }                                                                                          \
        EQUAL(next_code(), code);                                                                  \
    } while (0)

struct habit {
    const char *name;
    void (*check)(void);
};

extern const struct habit __start_cases[], __stop_cases[];

// A program may use any name that xv6 leaves free.
int errno, environ, strcat, getline, strncmp, lseek, putc, PATH_MAX, NULL, bool, size_t;

static char text[2 * PGSIZE];

static void compare(long got, long wanted, int line) {
    if (got != wanted) {
        fprintf(2, "line %d: %ld is not %ld\n", line, got, wanted);
        exit(1);
    }
}

static int next_code(void) {
    int code = 0;
    CHECK(wait(&code) > 0);
    return code;
}

static int make(const char *path, const char *contents) {
    int fd = open(path, O_CREATE | O_TRUNC | O_RDWR);
    EQUAL(write(fd, contents, strlen(contents)), strlen(contents));
    return fd;
}

static void check_file(const char *path, const char *wanted) {
    int fd = open(path, O_RDONLY);
    EQUAL(read(fd, memset(text, 0, sizeof text), PGSIZE), strlen(wanted));
    EQUAL(strcmp(text, wanted), 0);
    close(fd);
}

static void touch(volatile uint64 address) {
    text[0] = *(volatile char *)address; // NOLINT(clang-analyzer-core.NullDereference)
}

static char *page_end(void) {
    sbrk(PGROUNDUP((uint64)sbrk(0)) + PGSIZE - (uint64)sbrk(0));
    return sbrk(0);
}

CASE(every_failure_is_minus_one) {
    EQUAL(open("missing", O_RDONLY), -1);
    EQUAL(read(40, text, 1) & write(40, text, 1) & close(40) & dup(40), -1);
    EQUAL(mkdir("/") & chdir("missing") & link("missing", "x") & unlink("missing"), -1);
    EQUAL(wait(0) & kill(999999) & kill(0) & kill(-1) & write(1, text, -1), -1);
    EQUAL(sbrk(0x7fffffff), SBRK_ERROR);
}

CASE(wait_gives_the_whole_code_or_minus_one) {
    ENDS_WITH(exit(70000000), 70000000);
    ENDS_WITH(exit(-9), -9);
    ENDS_WITH(kill(getpid()), -1);
    ENDS_WITH(touch(0), -1);
}

CASE(time_goes_in_tenths_of_a_second) {
    int start = uptime();
    EQUAL(sleep(1) | pause(2) | sleep(-1), 0);
    CHECK(uptime() - start >= 3 && uptime() - start < 300);
}

CASE(a_directory_reads_as_its_entries) {
    struct dirent entries[4];
    struct stat status;
    mkdir("listed");
    make("listed/fourteen-bytes-and-more", "abc");
    int fd = open("listed", O_RDONLY);
    EQUAL(read(fd, entries, 16), 16);
    EQUAL(read(fd, entries + 1, 48), 32);
    EQUAL(read(fd, entries + 3, 16), 0);
    CHECK(strcmp(entries[1].name, "..") == 0 &&
          memcmp(entries[2].name, "fourteen-bytes", DIRSIZ) == 0);
    CHECK(fstat(fd, &status) == 0 && status.type == T_DIR && status.ino == entries[0].inum);
    CHECK(stat("listed/fourteen-bytes", &status) == 0 && status.ino == entries[2].inum);
    CHECK(status.type == T_FILE && status.size == 3 && status.nlink == 1 && status.dev == ROOTDEV);
}

static void run_native(char *line) {
    char *argv[] = {"sh", "-c", line, 0};
    ENDS_WITH(exec("/bin/sh", argv), 0);
}

CASE(a_new_name_is_cut_to_fourteen_in_every_place) {
    EQUAL(mkdir("123456789012345"), 0);
    make("12345678901234/abcdefghijklmnop", "cut");
    check_file("123456789012349/abcdefghijklmnXX", "cut");
    EQUAL(mkdir("12345678901234") & link("/README", "12345678901234/abcdefghijklmnY"), -1);
    run_native("test -f 12345678901234/abcdefghijklmn");
    EQUAL(unlink("123456789012345/abcdefghijklmnZ"), 0);
}

CASE(a_longer_name_that_exists_can_be_used_but_is_never_guessed_at_for_a_change) {
    run_native("mkdir a-long-directory; cd a-long-directory; printf 1 > chapter-three-notes.txt; "
               "printf 2 > measurements-run1; printf 3 > measurements-run2");
    check_file("a-long-directory/measurements-run2", "3");
    check_file("a-long-directo/chapter-three-", "1");
    EQUAL(chdir("a-long-directo"), 0);
    EQUAL(open("measurements-r", O_RDONLY) & open("chapter-three-notes.bak", O_RDONLY), -1);
    EQUAL(unlink("chapter-three-notes.bak") & unlink("chapter-three-"), -1);
    make("chapter-three-", "new");
    check_file("chapter-three-notes.txt", "1");
    make("measurements-run1", "4");
    EQUAL(unlink("measurements-run2"), 0);
    check_file("measurements-r", "4");
}

CASE(unlink_removes_an_empty_directory) {
    mkdir("outer");
    mkdir("outer/inner");
    EQUAL(unlink("outer") & unlink("outer/inner/.") & unlink("outer/inner/.."), -1);
    EQUAL(unlink("outer/inner") + unlink("outer"), 0);
}

CASE(a_path_is_shorter_than_maxpath) {
    memset(text, 'p', MAXPATH);
    EQUAL(open(text, O_CREATE) & mkdir(text) & link("/README", text), -1);
    EQUAL(mkdir(text + 1), 0);
    EQUAL(chdir(text) & unlink(text), -1);
}

CASE(a_write_cannot_leave_a_hole) {
    int fd = make("cut", "abc");
    make("cut", "x");
    EQUAL(write(fd, "y", 1), -1);
    check_file("cut", "x");
}

CASE(a_write_is_whole_or_fails) {
    int ends[2];
    EQUAL(write(make("short", ""), page_end() - 1, 2), -1);
    EQUAL(pipe(ends), 0);
    close(ends[0]);
    EQUAL(write(ends[1], "x", 1), -1);
}

CASE(a_bad_pointer_fails_and_does_not_kill) {
    char *end = page_end();
    char *bad[] = {(char *)8, end - 1, end, (char *)KERNBASE, (char *)TRAMPOLINE, SBRK_ERROR};
    int directory = open(".", O_RDONLY);
    end[-1] = 'x';
    for (int i = 0; i < 6; i++) {
        EQUAL(open(bad[i], O_CREATE) & unlink(bad[i]) & exec(bad[i], bad + 5), -1);
        EQUAL(exec("echo", (char **)bad[i]) & exec("echo", (char *[]){bad[i], 0}), -1);
        EQUAL(read(directory, bad[i], 16) & fstat(directory, (struct stat *)bad[i]), -1);
        EQUAL(pipe((int *)bad[i]) & wait((int *)bad[i]), -1);
    }
    EQUAL(read(directory, "in the text of the program", 16), -1);
}

CASE(exec_takes_a_page_of_arguments) {
    char *argv[MAXARG + 1] = {0};
    for (int i = 0; i < MAXARG; i++) {
        argv[i] = "x";
    }
    EQUAL(exec("false", argv), -1);
    ENDS_WITH(exec("false", argv + 1), 1);
    argv[2] = memset(text, 'x', PGSIZE);
    EQUAL(exec("false", argv + 1), -1);
    argv[2] += 500;
    ENDS_WITH(exec("false", argv + 1), 1);
}

CASE(programs_seem_to_lie_in_the_root) {
    ENDS_WITH(close(1); make("said", ""); exec("/dev/../echo", (char *[]){"echo", "hi", 0}), 0);
    check_file("said", "hi\n");
    EQUAL(exec("/dev/false", (char *[]){0}) & open("echo", O_RDONLY) & open("/sort", O_RDONLY), -1);
    CHECK(open("/echo", O_RDONLY) > 0 && open("/README", O_RDONLY) > 0);
}

CASE(the_console_is_the_only_device) {
    struct stat status;
    EQUAL(mknod("console", 1, 0) | mknod("other", 2, 1), 0);
    CHECK(stat("console", &status) == 0 && status.type == T_DEVICE &&
          open("other", O_RDONLY) == -1);
}

CASE(the_constants_mark_places_that_fault) {
    ENDS_WITH(touch(r_sp() - (USERSTACK - 1) * PGSIZE), 0);
    ENDS_WITH(touch(r_sp() - USERSTACK * PGSIZE), -1);
    ENDS_WITH(touch(KERNBASE), -1);
    ENDS_WITH(touch(TRAPFRAME), -1);
    ENDS_WITH(touch(MAXVA), -1);
}

CASE(a_lazy_break_climbs_to_the_trapframe) {
    char *start = sbrk(0);
    EQUAL(sbrk(-(long)start - 1), start);
    while ((uint64)sbrk(0) < MAXVA - (1 << 30)) {
        CHECK(sbrklazy(1 << 30) != SBRK_ERROR);
    }
    CHECK(sbrklazy(TRAPFRAME - PGSIZE - (uint64)sbrk(0)) != SBRK_ERROR);
    EQUAL(*sbrk(PGSIZE), 0);
    CHECK(sbrk(1) == SBRK_ERROR && sbrklazy(1) == SBRK_ERROR && open(start + 5 * PGSIZE, 0) == -1);
}

CASE(malloc_ends_in_zero_and_recovers) {
    void *blocks[20];
    int count = 0;
    do {
        blocks[count] = malloc(50 << 20);
    } while (blocks[count] && ++count < 20);
    CHECK(count > 0 && count < 20);
    free(blocks[0]);
    CHECK(malloc(50 << 20) == blocks[0]); // NOLINT(clang-analyzer-unix.Malloc)
}

CASE(printf_has_the_conversions_of_both_revisions) {
    int fd = make("printed", "");
    fprintf(fd, "%d %u %x %ld %llx %l|%p %c%s%s %% %5d %", -5, -1, 0xbeef, -(1L << 40), 1LL << 40,
            7L, 0xab, 'c', "s", 0);
    check_file(
        "printed",
        "-5 4294967295 BEEF -1099511627776 10000000000 7|0x00000000000000AB cs(null) % %5d %");
    fprintf(make("printed", ""), "%s", memset(text + PGSIZE, 'x', 1000));
    EQUAL(read(open("printed", O_RDONLY), text, PGSIZE), 1000);
}

CASE(the_string_functions_keep_their_quirks) {
    CHECK(atoi("12x") == 12 && atoi("-1") == 0 && !strchr("a", 0) && strcmp("\xff", "a") > 0);
    memmove(strcpy(text, "abcd") + 1, text, 3);
    memcpy(text, text + 1, 2);
    EQUAL(strcmp(text, "abbc"), 0);
    close(make("lines", "one\ntwo"));
    close(0);
    open("lines", O_RDONLY);
    CHECK(strcmp(gets(text, 9), "one\n") == 0 && strcmp(gets(text, 3), "tw") == 0);
    CHECK(strcmp(gets(text, 9), "o") == 0 && *gets(text, 9) == 0);
}

int main(void) {
    for (const struct habit *habit = __start_cases; habit < __stop_cases; habit++) {
        if (fork() == 0) {
            habit->check();
            exit(0);
        }
        printf("@%s %s \n", next_code() == 0 ? "pass" : "fail", habit->name);
    }
    return 0;
}
