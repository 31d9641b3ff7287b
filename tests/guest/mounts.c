// Mounting the second disk, and its block and raw devices.
#include "suite.h"

#include <utime.h>

#define DISK_SIZE (8 * MIB)

static char data[200 * KIB];

CASE(paths_cross_a_mount_point_both_ways) {
    char outside[PATH_MAX];
    char inside[PATH_MAX];
    OK(mkdir("m", 0777));
    put_file("m/hidden", "beneath");
    put_file("f", "outside");
    mount_new("");
    FAILS(access("m/hidden", F_OK), ENOENT);
    CHECK(stat_of("m").st_dev == makedev(BLOCK_MAJOR_DISK, 2) && stat_of("m").st_ino == 1);
    OK(mkdir("m/d", 0777) | symlink("../../f", "m/d/l"));
    HOLDS("m/d/l", "outside");
    CHECK(getcwd(outside, sizeof outside));
    OK(chdir("m/d"));
    TEXT(getcwd(inside, sizeof inside) + strlen(outside), "/m/d");
    OK(chdir("../.."));
    unmount_and_check();
    HOLDS("m/hidden", "beneath");
}

CASE(names_do_not_cross_disks) {
    mount_new("");
    put_file("f", "");
    put_file("m/g", "");
    FAILS(link("f", "m/f"), EXDEV);
    FAILS(link("m/g", "g"), EXDEV);
    FAILS(rename("f", "m/f"), EXDEV);
    FAILS(rename("m/g", "f"), EXDEV);
    unmount_and_check();
}

CASE(a_mount_point_stays_where_it_is) {
    mount_new("");
    OK(mkdir("d", 0777));
    FAILS(rmdir("m"), EBUSY);
    FAILS(rename("m", "n"), EBUSY);
    FAILS(rename("d", "m"), EBUSY);
    FAILS(mkdir("m", 0777), EEXIST);
    OK(umount("m"));
    OK(mkdir("d/m", 0777) | mount("/dev/vdb", "d/m", 0) | rename("d", "e"));
    EQUAL(stat_of("e/m/..").st_ino, stat_of("e").st_ino);
    OK(umount("e/m"));
}

CASE(mount_and_umount_refuse_what_they_must) {
    mount_new("");
    OK(mkdir("d", 0777) | mkdir("m/d", 0777));
    put_file("f", "");
    FAILS(mount("/dev/vdb", "d", 0), EBUSY);
    FAILS(mount("/dev/vda", "d", 0), EBUSY);
    FAILS(open("/dev/vdb", O_WRONLY), EBUSY);
    FAILS(open("/dev/rvda", O_RDWR), EBUSY);
    FAILS(umount("/"), EBUSY);
    FAILS(umount("m/d"), EINVAL);
    OK(umount("m/d/.."));
    FAILS(umount("m"), EINVAL);
    FAILS(umount("/dev/vdb"), EINVAL);
    FAILS(mount("/dev/vdb", "f", 0), ENOTDIR);
    FAILS(mount("/dev/vdb", "/", 0), EBUSY);
    FAILS(mount("/dev/vdb", "missing", 0), ENOENT);
    FAILS(mount("/dev/vdb", "d", 2), EINVAL);
    FAILS(mount("/dev/rvdb", "d", 0), ENOTBLK);
    FAILS(mount("/dev/vdh", "d", 0), ENXIO);
    int fd = OK(open("/dev/vdb", O_WRONLY));
    FAILS(mount("/dev/vdb", "d", 0), EBUSY);
    EQUAL(write(fd, data, 4 * KIB), 4 * KIB);
    OK(close(fd));
    FAILS(mount("/dev/vdb", "d", 0), EINVAL);
}

CASE(any_use_keeps_a_disk_mounted) {
    mount_new("");
    copy_program("/bin/sleep", "m/sleep", 0755);
    for (int use = 0; use < 5; use++) {
        pid_t pid;
        CHILD(pid) {
            OK(use == 0   ? chdir("m")
               : use == 1 ? chroot("m")
               : use == 2 ? open("m", O_RDONLY)
               : use == 3 ? creat("m/f", 0666) | unlink("m/f")
                          : execl("m/sleep", "sleep", "999", NULL));
            sleep_for_ever();
        }
        await_state(pid, 'S');
        FAILS(umount("m"), EBUSY);
        OK(kill(pid, SIGKILL));
        KILLED(pid, SIGKILL);
    }
    unmount_and_check();
}

CASE(umount_writes_everything_out_and_forgets_it) {
    mount_new("");
    int fd = create("m/f");
    EQUAL(write(fd, fill(data, sizeof data, 5), sizeof data), sizeof data);
    OK(close(fd) | chown("m/f", ALICE, STAFF) | utime("m/f", &(struct utimbuf){1, 2}));
    contents("m/f");
    OK(umount("m"));
    OK(mount("/dev/vdb", "m", 0));
    struct stat status = stat_of("m/f");
    CHECK(status.st_uid == ALICE && status.st_gid == STAFF && status.st_mtime == 2 &&
          status.st_atime > 1);
    uint64_t before = cache_now().blocks_read;
    fd = OK(open("m/f", O_RDONLY));
    EQUAL(read(fd, memset(data, 0, sizeof data), sizeof data), sizeof data);
    CHECK(is_filled(data, sizeof data, 5) && cache_now().blocks_read - before >= sizeof data / KIB);
    OK(close(fd));
    unmount_and_check();
}

CASE(a_new_file_system_shows_nothing_of_the_last) {
    for (int i = 0; i < 2; i++) {
        mount_new("");
        FAILS(access("m/p", F_OK), ENOENT);
        copy_program(i ? "/bin/false" : "/bin/true", "m/p", 0755);
        EQUAL(system("m/p"), i << 8);
        unmount_and_check();
    }
}

CASE(a_read_only_mount_changes_not_one_block) {
    mount_new("");
    put_file("m/f", "text");
    OK(mkdir("m/d", 0777) | mknod("m/null", S_IFCHR | 0666, stat_of("/dev/null").st_rdev));
    OK(umount("m"));
    EQUAL(system("dd if=/dev/rvdb of=before bs=64k 2>/dev/null"), 0);
    OK(mount("/dev/vdb", "m", MOUNT_RDONLY));
    HOLDS("m/f", "text");
    put_file("m/null", "devices still work");
    FAILS(open("m/f", O_WRONLY), EROFS);
    FAILS(open("m/f", O_RDONLY | O_TRUNC), EROFS);
    FAILS(creat("m/new", 0666), EROFS);
    FAILS(mkdir("m/new", 0777), EROFS);
    FAILS(symlink("f", "m/new"), EROFS);
    FAILS(link("m/f", "m/new"), EROFS);
    FAILS(rename("m/f", "m/new"), EROFS);
    FAILS(unlink("m/f"), EROFS);
    FAILS(rmdir("m/d"), EROFS);
    FAILS(truncate("m/f", 0), EROFS);
    FAILS(chmod("m/f", 0), EROFS);
    FAILS(chown("m/f", 1, 1), EROFS);
    FAILS(utime("m/f", NULL), EROFS);
    FAILS(access("m/f", W_OK), EROFS);
    CHECK(room_at("m").f_flag & ST_RDONLY);
    OK(umount("m"));
    EQUAL(system("cmp before /dev/vdb"), 0);
}

CASE(mountinfo_lists_each_mount) {
    struct mountinfo info;
    FAILS(mountinfo(1, &info), ENOENT);
    mount_new("--journal none --name-length 30");
    OK(mountinfo(0, &info));
    CHECK(strcmp(info.path, "/") == 0 && (info.fs.f_flag & ST_JOURNAL));
    OK(mountinfo(1, &info));
    CHECK(strcmp(info.path, "m") == 0 && info.fs.f_flag == 0 && info.fs.f_namemax == 30);
    FAILS(mountinfo(-1, &info), ENOENT);
    unmount_and_check();
}

CASE(format_1_cuts_a_long_name_to_fourteen) {
    mount_new("--name-length 14");
    put_file("m/abcdefghijklmnopqrstuvwxyz", "x");
    HOLDS("m/abcdefghijklmn", "x");
    HOLDS("m/abcdefghijklmnXX", "x");
    FAILS(access("m/abcdefghijklm", F_OK), ENOENT);
    FAILS(mkdir("m/abcdefghijklmnYY", 0777), EEXIST);
    EQUAL(room_at("m").f_namemax, 14);
    unmount_and_check();
}

CASE(a_disk_may_have_names_of_thirty) {
    struct dirent entries[4];
    mount_new("--name-length 30");
    put_file("m/abcdefghijklmnopqrstuvwxyz0123456", "x");
    FAILS(access("m/abcdefghijklmn", F_OK), ENOENT);
    int fd = OK(open("m", O_RDONLY));
    EQUAL(getdents(fd, entries, 4), 3);
    TEXT(entries[2].d_name, "abcdefghijklmnopqrstuvwxyz0123");
    EQUAL(getdents(fd, entries, 4), 0);
    FAILS(getdents(STDIN_FILENO, entries, 4), ENOTDIR);
    OK(close(fd));
    unmount_and_check();
}

static void mount_or_use(int number) {
    for (int i = 0; i < 60; i++) {
        if (number < 2) {
            CHECK(umount("m") == 0 || errno == EBUSY || errno == EINVAL);
            CHECK(mount("/dev/vdb", "m", 0) == 0 || errno == EBUSY);
        } else {
            put_file(numbered("m/../m/f", number), "x");
            sched_yield();
        }
    }
}

CASE(mounting_races_with_use) {
    mount_new("");
    in_parallel(5, mount_or_use);
    unmount_and_check();
}

CASE(a_block_device_takes_any_offset_through_the_cache) {
    int fd = OK(open("/dev/vdb", O_RDWR));
    EQUAL(pwrite(fd, fill(data, 3000, 1), 3000, 777), 3000);
    uint64_t before = cache_now().blocks_read;
    EQUAL(pread(fd, memset(data, 0, 3000), 1, 777), 1);
    EQUAL(pread(fd, data, 1, 777), 1);
    CHECK(cache_now().blocks_read - before <= 1);
    OK(fsync(fd));
    EQUAL(read(OK(open("/dev/rvdb", O_RDONLY)), data, 4 * KIB), 4 * KIB);
    CHECK(is_filled(data + 777, 3000, 1));
}

CASE(a_raw_device_takes_whole_sectors_past_the_cache) {
    int fd = OK(open("/dev/rvdb", O_RDWR));
    struct bcstat before = cache_now();
    for (long skew = 0; skew < 600; skew += 199) {
        EQUAL(pwrite(fd, fill(data + skew, 150 * KIB, skew), 150 * KIB, 512), 150 * KIB);
        EQUAL(pread(fd, memset(data + 7, 0, 150 * KIB), 150 * KIB, 512), 150 * KIB);
        CHECK(is_filled(data + 7, 150 * KIB, skew));
    }
    struct bcstat after = cache_now();
    CHECK(after.blocks_read - before.blocks_read >= 600 && after.misses - before.misses < 50);
    FAILS(pread(fd, data, 100, 0), EINVAL);
    FAILS(pwrite(fd, data, 512, 100), EINVAL);
}

CASE(the_last_close_forgets_blocks_that_raw_writes_may_outdate) {
    for (int i = 0; i < 2; i++) {
        int fd = OK(open("/dev/rvdb", O_WRONLY));
        EQUAL(write(fd, fill(data, KIB, i), KIB), KIB);
        OK(close(fd));
        fd = OK(open("/dev/vdb", O_RDONLY));
        EQUAL(read(fd, memset(data, 0, KIB), KIB), KIB);
        CHECK(is_filled(data, KIB, i) && close(fd) == 0);
    }
}

CASE(both_devices_end_where_the_disk_does) {
    for (int raw = 0; raw < 2; raw++) {
        int fd = OK(open(raw ? "/dev/rvdb" : "/dev/vdb", O_RDWR));
        EQUAL(lseek(fd, -512, SEEK_END), DISK_SIZE - 512);
        EQUAL(write(fd, data, 2048), 512);
        FAILS(write(fd, data, 512), ENOSPC);
        EQUAL(read(fd, data, 512), 0);
        EQUAL(pread(fd, data, 2048, DISK_SIZE - 512), 512);
        EQUAL(pread(fd, data, 512, 1L << 42), 0);
        FAILS(pwrite(fd, data, 512, 1L << 42), ENOSPC);
    }
}

CASE(a_device_file_works_by_its_number) {
    OK(mknod("zero", S_IFCHR | 0666, makedev(CHAR_MAJOR_MEMORY, MEMORY_MINOR_ZERO)));
    EQUAL(read(OK(open("zero", O_RDONLY)), data, 9), 9);
    EQUAL(stat_of("zero").st_rdev, stat_of("/dev/zero").st_rdev);
    const dev_t unknown[] = {0,     makedev(1, 99), makedev(2, 0), makedev(2, 255), makedev(5, 9),
                             0xffff};
    for (size_t i = 0; i < 2 * COUNT(unknown); i++) {
        OK(mknod("none", i % 2 ? S_IFCHR : S_IFBLK, unknown[i / 2]));
        FAILS(open("none", O_RDONLY), ENXIO);
        OK(unlink("none")); // its number must not be freed as a zone
    }
    FAILS(mknod("d", S_IFDIR, 0), EINVAL);
    FAILS(mknod("d", S_IFCHR, 0x10000), EINVAL);
    CHECK(isatty(OK(open("/dev/console", O_WRONLY))));
}
