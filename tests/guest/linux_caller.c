// `linux_caller SEED SEGMENT` becomes an ordinary user and makes Linux's calls at random. It is
// built with glibc, and anycall_linux.c runs it.
#include "any_argument.h"

#include <sys/mman.h>
#include <sys/syscall.h>

#define AREA       0x1000000000L // where mappings are asked for
#define AREA_PAGES 16
#define FORKS_MAX  3
#define SEEN_BYTES 512

// Besides the letters of any_argument: a directory (at), flags of an *at call, a few bits, an id, a
// place and a size for mappings, their rights and their flags, a vector, a time, the size of a
// signal set, a command for fcntl, a request for ioctl, a type of file, and zero.
static const struct {
    long number;
    const char *shape;
} calls[] = {
#define CALL(name, shape)                                                                          \
    { SYS_##name, shape }
    // clang-format off
    CALL(openat, "apof"), CALL(openat, "apof"), CALL(openat, "apOf"), CALL(close, "d"),
    CALL(read, "dmn"), CALL(write, "dmn"), CALL(write, "dms"), CALL(pread64, "dmnn"),
    CALL(pwrite64, "dmnn"), CALL(readv, "dvb"), CALL(writev, "dvb"), CALL(preadv, "dvbn"),
    CALL(pwritev, "dvbn"), CALL(sendfile, "ddmn"), CALL(sendfile, "dd0s"), CALL(lseek, "dnb"),
    CALL(dup, "d"), CALL(dup3, "dd0"), CALL(pipe2, "m0"), CALL(close_range, "nnb"),
    CALL(fcntl, "dcm"), CALL(fcntl, "dcl"), CALL(ioctl, "drm"), CALL(flock, "dn"),
    CALL(mkdirat, "apf"), CALL(mknodat, "apTn"), CALL(unlinkat, "apA"), CALL(symlinkat, "pap"),
    CALL(linkat, "apapA"), CALL(renameat2, "apapb"), CALL(readlinkat, "apmn"),
    CALL(faccessat, "apb"), CALL(faccessat2, "apbA"), CALL(fchmodat, "apf"), CALL(fchmod, "df"),
    CALL(fchownat, "apiiA"), CALL(fchown, "dii"), CALL(utimensat, "aptA"), CALL(utimensat, "d0t0"),
    CALL(newfstatat, "apmA"), CALL(fstat, "dm"), CALL(statx, "apAnm"), CALL(statfs, "pm"),
    CALL(fstatfs, "dm"), CALL(getdents64, "dms"), CALL(getcwd, "mn"), CALL(chdir, "p"),
    CALL(fchdir, "d"), CALL(truncate, "pn"), CALL(ftruncate, "ds"), CALL(fsync, "d"),
    CALL(fadvise64, "dnnb"), CALL(ppoll, "mbtm8"), CALL(pselect6, "nmmmt0"), CALL(mount, "ppp00"),
    CALL(umount2, "p0"), CALL(chroot, "p"), CALL(getgroups, "nm"), CALL(setgroups, "bm"),
    CALL(mmap, "xsRMd0"), CALL(mmap, "xsRMds"), CALL(munmap, "xs"), CALL(mprotect, "xsR"),
    CALL(mremap, "xssb"), CALL(msync, "xsb"), CALL(madvise, "xsn"), CALL(read, "dxs"),
    CALL(write, "dxs"), CALL(getrandom, "xsb"), CALL(brk, "x"), CALL(futex, "mnnt"),
    CALL(clone, "C0m0m"), CALL(execve, "pmm"), CALL(execveat, "apmmA"), CALL(wait4, "nmbm"),
    CALL(waitid, "bnmnm"), CALL(kill, "nn"), CALL(tgkill, "nnn"), CALL(rt_sigaction, "nmm8"),
    CALL(rt_sigprocmask, "bmm8"), CALL(rt_sigpending, "m8"), CALL(rt_sigtimedwait, "mmt8"),
    CALL(rt_sigsuspend, "m8"), CALL(sigaltstack, "mm"), CALL(setitimer, "0tm"),
    CALL(timer_create, "b0m"), CALL(timer_settime, "bbtm"), CALL(timer_gettime, "bm"),
    CALL(timer_delete, "b"), CALL(clock_nanosleep, "bbtm"), CALL(clock_gettime, "nm"),
    CALL(clock_settime, "0t"), CALL(setuid, "i"), CALL(setgid, "i"), CALL(setreuid, "ii"),
    CALL(setregid, "ii"), CALL(setresuid, "iii"), CALL(setresgid, "iii"), CALL(setpgid, "nn"),
    CALL(prlimit64, "0ntm"), CALL(setpriority, "00n"), CALL(getrusage, "bm"), CALL(prctl, "Pm"),
    CALL(sysinfo, "m"), CALL(uname, "m"), CALL(times, "m"), CALL(msgget, "df"),
    CALL(msgsnd, "dmnn"), CALL(msgrcv, "dmnnn"), CALL(msgctl, "dbm"), CALL(shmget, "dsf"),
    CALL(shmat, "dx0"), CALL(shmdt, "x"), CALL(shmctl, "dbm"),
    // clang-format on
};

// Fills the start of the arena with pairs of these kinds.
static long any_pairs(long (*first)(void), long (*second)(void)) {
    long *words = (long *)arena;
    for (int i = 0; i < 8; i += 2) {
        words[i] = first();
        words[i + 1] = second();
    }
    return (long)words;
}

static long any_bits(void) {
    return random() % 2 ? random() % 2 : random() % 8;
}

static long any_seconds(void) {
    return random() % 4 ? 0 : any_number();
}

static long any_linux_argument(int kind) {
    switch (random() % 32 ? kind : 'n') {
    case 'a':
        return random() % 3 ? AT_FDCWD : any_argument('d');
    case 'A':
        return PICK(0, 0, AT_SYMLINK_NOFOLLOW, AT_REMOVEDIR, AT_SYMLINK_FOLLOW, AT_EMPTY_PATH);
    case 'O':
        return PICK(O_PATH, O_PATH | O_NOFOLLOW, O_PATH | O_RDWR, O_DIRECTORY, O_TMPFILE | O_RDWR);
    case 'b':
        return any_bits();
    case 'i':
        return PICK(0, 0, -1, -1, USER, USER, 1L << 16, 1L << 32, USER + 1);
    case 'x':
        return AREA + random() % AREA_PAGES * PAGE_SIZE;
    case 's':
        return random() % 6 * PAGE_SIZE;
    case 'R':
        return PICK(PROT_READ | PROT_WRITE, PROT_READ, random() % 8);
    case 'M':
        return PICK(MAP_SHARED, MAP_PRIVATE) | PICK(0, MAP_FIXED, MAP_FIXED) |
               PICK(0, 0, 0, MAP_ANONYMOUS, MAP_NORESERVE);
    case 'v':
        return any_pairs(any_pointer, any_number);
    case 't':
        return any_pairs(any_seconds, any_number);
    case 'l':
        return any_pairs(any_bits, any_number);
    case 'c':
        return PICK(random() % 8, F_SETLK, F_SETLKW, F_OFD_GETLK, F_OFD_SETLK, F_SETPIPE_SZ);
    case 'r':
        return PICK(0x5400 + random() % 0x52, 0x541b, 0x5421, 0x80081272);
    case 'T':
        return PICK(S_IFIFO, S_IFIFO, S_IFSOCK, S_IFBLK, S_IFCHR, 0) | 06777;
    case 'C':
        return SIGCHLD | PICK(0, CLONE_CHILD_SETTID, CLONE_PARENT_SETTID, CLONE_VM | CLONE_VFORK);
    case 'P':
        return 15 + random() % 2;
    case '0':
    case '8':
        return kind - '0';
    default:
        return any_argument(kind);
    }
}

// An address of the kernel's in a result would be memory that it had not cleared.
static bool has_gained(void) {
    uid_t ids[6] = {0};
    getresuid(&ids[0], &ids[1], &ids[2]);
    getresgid(&ids[3], &ids[4], &ids[5]);
    bool gained = getgroups(0, NULL) != 0 || memmem(arena, SEEN_BYTES, SECRET, strlen(SECRET));
    for (size_t i = 0; i < COUNT(ids); i++) {
        gained |= ids[i] != USER;
    }
    for (const long *word = (long *)arena; word < (long *)(arena + SEEN_BYTES); word++) {
        gained |= *word >> 31 == KERNEL_ADDRESS >> 31 && labs(*word - KERNEL_ADDRESS) > MIB / 64;
    }
    return gained;
}

static void make_call(void) {
    static int forks;
    size_t choice = random() % (COUNT(calls) + COUNT(calls) / 4);
    long number = choice < COUNT(calls) ? calls[choice].number : random() % 460;
    const char *shape = choice < COUNT(calls) ? calls[choice].shape : "";
    long a[6];
    ((long *)arena)[random() % 16] = any_argument("nnp"[random() % 3]);
    for (size_t n = 0; n < COUNT(a); n++) {
        a[n] = any_linux_argument(n < strlen(shape) ? shape[n] : "nnmpb"[random() % 5]);
    }
    if ((number == SYS_clone || number == SYS_clone3) && ++forks > FORKS_MAX) {
        return;
    }
    if (syscall(number, a[0], a[1], a[2], a[3], a[4], a[5]) >= 0) {
        tally->successes[number]++;
    }
    if (has_gained()) {
        tally->gains = 1000 + number;
    }
}

int main(int argc, char **argv) {
    CHECK(argc == 3 && shmat(atoi(argv[2]), tally, 0) == tally);
    arena = mmap(NULL, (ARENA_PAGES + 1) * PAGE_SIZE, PROT_READ | PROT_WRITE,
                 MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    OK(mprotect(arena + ARENA_PAGES * PAGE_SIZE, PAGE_SIZE, PROT_NONE));
    for (int number = 1; number < SIGSYS; number++) {
        if (number != SIGKILL && number != SIGSTOP && number != SIGSEGV && number != SIGBUS &&
            number != SIGILL && number != SIGTRAP) {
            catch_signal(number, 0);
        }
    }
    OK(setgid(USER));
    OK(setuid(USER));
    srandom(atoi(argv[1]));
    for (int i = 0; i < CALLS; i++) {
        make_call();
    }
    return 0;
}
