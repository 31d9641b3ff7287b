// mmap and its kin.
#include "suite.h"

#include <sys/mman.h>

#define PAGE ((long)PAGE_SIZE)
#define RW   (PROT_READ | PROT_WRITE)

static char *area;

static char *zeros(long pages, int sharing) {
    return (char *)OK(mmap(NULL, pages * PAGE, RW, sharing | MAP_ANONYMOUS, -1, 0));
}

static char *map(int fd, long pages, int sharing) {
    return (char *)OK(mmap(NULL, pages * PAGE, RW, sharing, fd, 0));
}

static int filled_file(long size, long seed) {
    int fd = create("f");
    EQUAL(write(fd, fill(malloc(size), size, seed), size), size);
    return fd;
}

static char byte_at(int fd, long offset) {
    char byte;
    EQUAL(pread(fd, &byte, 1, offset), 1);
    return byte;
}

CASE(private_memory_is_zeros_and_is_copied_by_fork) {
    pid_t pid;
    area = zeros(3, MAP_PRIVATE);
    CHECK(is_all(area, 3 * PAGE, 0));
    fill(area, 3 * PAGE, 1);
    CHILD(pid) {
        CHECK(is_filled(area, 3 * PAGE, 1));
        fill(area, 3 * PAGE, 2);
    }
    JOIN(pid);
    CHECK(is_filled(area, 3 * PAGE, 1));
}

static void mark_own_bytes(int number) {
    for (int page = 0; page < 64; page++) {
        area[page * PAGE + number] = (char)(number + 1);
    }
}

CASE(shared_memory_is_shared_from_its_first_touch) {
    area = zeros(64, MAP_SHARED);
    in_parallel(4, mark_own_bytes);
    for (int page = 0; page < 64; page++) {
        TEXT(area + page * PAGE, "\1\2\3\4");
    }
}

CASE(a_hole_can_be_cut_and_filled_again) {
    area = memset(zeros(5, MAP_PRIVATE), 'x', 5 * PAGE);
    OK(munmap(area + PAGE, PAGE + 1));
    DIES(peek(area + PAGE), SIGSEGV);
    DIES(peek(area + 3 * PAGE - 1), SIGSEGV);
    FAILS(mprotect(area, 5 * PAGE, RW), ENOMEM);
    FAILS(msync(area, 5 * PAGE, MS_SYNC), ENOMEM);
    int flags = MAP_PRIVATE | MAP_ANONYMOUS;
    FAILS(mmap(area + PAGE, 3 * PAGE, RW, flags | MAP_FIXED_NOREPLACE, -1, 0), EEXIST);
    EQUAL(mmap(area + PAGE, 3 * PAGE, RW, flags | MAP_FIXED, -1, 0), area + PAGE);
    CHECK(is_all(area, PAGE, 'x') && is_all(area + PAGE, 3 * PAGE, 0) && area[4 * PAGE] == 'x');
}

CASE(rights_change_and_the_contents_stay) {
    area = fill(zeros(3, MAP_PRIVATE), 3 * PAGE, 1);
    OK(mprotect(area + PAGE, PAGE, PROT_NONE));
    DIES(peek(area + PAGE), SIGSEGV);
    FAILS(write(create("f"), area + PAGE, 1), EFAULT);
    OK(mprotect(area, 2 * PAGE, PROT_READ));
    DIES(poke(area + PAGE), SIGSEGV);
    FAILS(read(OK(open("/dev/zero", O_RDONLY)), area, 1), EFAULT);
    CHECK(is_filled(area, 3 * PAGE, 1));
    OK(mprotect(area, 3 * PAGE, RW));
    CHECK(is_filled(fill(area, 3 * PAGE, 2), 3 * PAGE, 2));
}

CASE(bad_requests_are_refused) {
    int ends[2];
    int fd = filled_file(PAGE, 1);
    int reader = OK(open("f", O_RDONLY));
    OK(pipe(ends));
    FAILS(mmap(NULL, 0, RW, MAP_PRIVATE, fd, 0), EINVAL);
    FAILS(mmap(NULL, 1, RW, 0, fd, 0), EINVAL);
    FAILS(mmap(NULL, 1, RW, MAP_PRIVATE, fd, 1), EINVAL);
    FAILS(mmap(&ends[1] + ((long)&ends[1] % PAGE == 0), 1, RW, MAP_PRIVATE | MAP_FIXED, fd, 0),
          EINVAL);
    FAILS(mmap(NULL, 1, RW, MAP_PRIVATE, 60, 0), EBADF);
    FAILS(mmap(NULL, -1, RW, MAP_PRIVATE, fd, 0), ENOMEM);
    FAILS(mmap(NULL, -1, RW, MAP_SHARED | MAP_ANONYMOUS, -1, 0), ENOMEM);
    FAILS(mmap(NULL, 1, RW, MAP_SHARED, reader, 0), EACCES);
    FAILS(mmap(NULL, 1, PROT_READ, MAP_PRIVATE, OK(open("f", O_WRONLY)), 0), EACCES);
    FAILS(mmap(NULL, 1, PROT_READ, MAP_PRIVATE, ends[0], 0), ENODEV);
    FAILS(mmap(NULL, 1, PROT_READ, MAP_PRIVATE, OK(open(".", O_RDONLY)), 0), ENODEV);
    area = (char *)OK(mmap(NULL, 1, PROT_READ, MAP_SHARED, reader, 0));
    FAILS(mprotect(area, 1, RW), EACCES);
    FAILS(mprotect(area + 1, 1, RW), EINVAL);
    FAILS(munmap(area + 1, 1), EINVAL);
    FAILS(munmap(area, 0), EINVAL);
    FAILS(msync(area, 1, MS_SYNC | MS_ASYNC), EINVAL);
}

CASE(a_private_file_mapping_keeps_its_stores_to_itself) {
    int fd = filled_file(2 * PAGE + 5, 1);
    area = map(fd, 3, MAP_PRIVATE);
    CHECK(is_filled(area, 2 * PAGE + 5, 1) && is_all(area + 2 * PAGE + 5, PAGE - 5, 0));
    area[0] ^= 1;
    OK(msync(area, PAGE, MS_SYNC));
    EQUAL(byte_at(fd, 0), area[0] ^ 1);
    CHECK(is_filled(map(fd, 3, MAP_PRIVATE), 2 * PAGE + 5, 1));
}

CASE(stores_reads_and_writes_see_each_other_at_once) {
    int fd = filled_file(3 * PAGE, 1);
    char *other = (char *)OK(mmap(NULL, PAGE, PROT_READ, MAP_SHARED, fd, PAGE));
    area = map(fd, 3, MAP_SHARED);
    for (char round = 1; round < 4; round++) {
        area[PAGE + 1] = round;
        EQUAL(pwrite(fd, (char[]){round, round + 10}, 2, PAGE - 1), 2);
        CHECK(area[PAGE - 1] == round && other[0] == round + 10 && other[1] == round);
        CHECK(byte_at(fd, PAGE + 1) == round && byte_at(fd, PAGE) == round + 10);
    }
}

CASE(stores_outlast_the_descriptor_the_name_and_the_process) {
    pid_t pid;
    int fd = filled_file(2 * PAGE, 1);
    OK(unlink("f"));
    CHILD(pid) {
        area = map(fd, 2, MAP_SHARED);
        OK(close(fd));
        fill(area, 2 * PAGE, 2);
        raise(SIGKILL);
    }
    KILLED(pid, SIGKILL);
    area = malloc(2 * PAGE);
    CHECK(pread(fd, area, 2 * PAGE, 0) == 2 * PAGE && is_filled(area, 2 * PAGE, 2));
}

CASE(the_end_of_the_file_moves_under_a_mapping) {
    int fd = filled_file(3 * PAGE, 1);
    area = memset(map(fd, 4, MAP_SHARED), 'x', 3 * PAGE);
    DIES(peek(area + 3 * PAGE), SIGBUS);
    FAILS(write(create("g"), area + 3 * PAGE, 1), EFAULT);
    OK(ftruncate(fd, PAGE + 10));
    DIES(poke(area + 2 * PAGE), SIGBUS);
    CHECK(is_all(area, PAGE + 10, 'x') && is_all(area + PAGE + 10, PAGE - 10, 0));
    EQUAL(pwrite(fd, "y", 1, 3 * PAGE), 1);
    CHECK(is_all(area + PAGE + 10, 2 * PAGE - 10, 0) && area[3 * PAGE] == 'y');
    EQUAL(byte_at(fd, PAGE + 9), 'x');
    OK(close(create("f")));
    DIES(peek(area), SIGBUS);
}

CASE(a_file_is_read_and_written_through_its_own_mapping) {
    int fd = filled_file(4 * PAGE, 1);
    area = map(fd, 4, MAP_SHARED);
    area[0] = 'a';
    EQUAL(pread(fd, area + PAGE, PAGE, 0), PAGE);
    EQUAL(pwrite(fd, area + PAGE, PAGE, 2 * PAGE), PAGE);
    EQUAL(pread(fd, area + 3 * PAGE + 1, 1, 3 * PAGE), 1);
    char copied = area[3 * PAGE];
    OK(munmap(area, 4 * PAGE));
    CHECK(byte_at(fd, PAGE) == 'a' && byte_at(fd, 2 * PAGE) == 'a');
    EQUAL(byte_at(fd, 3 * PAGE + 1), copied);
}

static void count_or_sync(int number) {
    int fd = OK(open("f", O_RDWR));
    for (int i = 1; i <= 300; i++) {
        if (number == 0) {
            i % 30 == 0 ? OK(fsync(fd)) : byte_at(fd, 0);
        } else if (number == 1) {
            EQUAL(pwrite(fd, &i, sizeof i, sizeof i), sizeof i);
        } else {
            ((volatile int *)area)[number]++;
            sched_yield();
        }
    }
}

CASE(no_store_is_lost_to_a_write_back) {
    int counts[5];
    int fd = create("f");
    OK(ftruncate(fd, PAGE));
    area = map(fd, 1, MAP_SHARED);
    in_parallel(COUNT(counts), count_or_sync);
    EQUAL(pread(fd, counts, sizeof counts, 0), sizeof counts);
    for (size_t i = 1; i < COUNT(counts); i++) {
        EQUAL(counts[i], 300);
    }
}

CASE(a_file_that_can_be_stored_into_cannot_be_run) {
    copy_program("/bin/true", "p", 0755);
    int fd = OK(open("p", O_RDWR));
    area = map(fd, 1, MAP_SHARED);
    OK(close(fd));
    FAILS(execl("p", "p", NULL), ETXTBSY);
    OK(munmap(area, PAGE));
    EQUAL(system("./p"), 0);
}

FUGUE_CASE(new_instructions_run) {
#ifdef __riscv
    uint32_t *code = (uint32_t *)zeros(1, MAP_PRIVATE);
    for (uint32_t value = 1; value < 4; value++) {
        OK(mprotect(code, PAGE, RW));
        code[0] = value << 20 | 0x513; // li a0, value
        code[1] = 0x8067;              // ret
        OK(mprotect(code, PAGE, PROT_READ | PROT_EXEC));
        EQUAL(((int (*)(void))code)(), value);
    }
#endif
}

#ifndef __GLIBC__

FUGUE_CASE(mappings_count_in_the_promise) {
    int flags = MAP_PRIVATE | MAP_ANONYMOUS;
    long size = (long)system_now().promise_limit * PAGE;
    int fd = create("f");
    FAILS(mmap(NULL, size, RW, flags, -1, 0), ENOMEM);
    FAILS(mmap(NULL, size, RW, MAP_SHARED | MAP_ANONYMOUS, -1, 0), ENOMEM);
    FAILS(mmap(NULL, size, RW, MAP_PRIVATE, fd, 0), ENOMEM);
    OK(mmap(NULL, size, RW, MAP_SHARED, fd, 0));
    poke((char *)OK(mmap(NULL, size, RW, flags | MAP_NORESERVE, -1, 0)));
    area = (char *)OK(mmap(NULL, size, PROT_NONE, flags, -1, 0));
    FAILS(mprotect(area, size, RW), ENOMEM);
    OK(mprotect(area, PAGE, RW));
    poke(area);
}

FUGUE_CASE(one_process_cannot_take_every_region) {
    int ends[2];
    pid_t pid;
    OK(pipe(ends));
    CHILD(pid) {
        area = (char *)OK(mmap(NULL, 1L << 32, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
        for (char *at = area + (1L << 32); munmap(at -= 2 * PAGE, PAGE) == 0;) {
        }
        put_text(ends[1], errno == ENOMEM ? "y" : "n");
        sleep_for_ever();
    }
    char answer;
    CHECK(read(ends[0], &answer, 1) == 1 && answer == 'y');
    EQUAL(system("true"), 0);
    OK(kill(pid, SIGKILL));
    KILLED(pid, SIGKILL);
}

FUGUE_CASE(a_store_into_a_hole_of_a_full_disk_is_sigbus) {
    mount_new("--size 2M");
    int fd = create("m/f");
    OK(ftruncate(fd, 8 * PAGE));
    area = memset(map(fd, 8, MAP_SHARED), 'x', PAGE);
    int filler = create("m/g");
    while (write(filler, area, KIB) > 0) {
    }
    DIES(poke(area + 4 * PAGE), SIGBUS);
    OK(close(fd) | close(filler));
    FAILS(umount("m"), EBUSY);
    OK(msync(area, 8 * PAGE, MS_SYNC) | munmap(area, 8 * PAGE));
    unmount_and_check();
    OK(mount("/dev/vdb", "m", 0));
    EQUAL(byte_at(OK(open("m/f", O_RDONLY)), PAGE - 1), 'x');
}

FUGUE_CASE(a_store_drops_the_setuid_bit) {
    int fd = filled_file(PAGE, 1);
    OK(fchmod(fd, 04777));
    become(ALICE, STAFF);
    poke(map(fd, 1, MAP_SHARED));
    EQUAL(stat_of("f").st_mode & 07777, 0777);
}

#endif
