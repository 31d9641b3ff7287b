// A tree in which an ordinary user does things at random, and must gain nothing by it.
#pragma once

#include "any_argument.h"

#include <sys/msg.h>
#include <utime.h>

#define SETUID_TEXT "anyone may write this, but then it is no longer setuid"

static int tally_id;

// Wakes the user's sleepers, and in the end kills what is left. Only root can do so unharmed.
static int signal_all(int number) {
    static struct procinfo table[PROC_MAX];
    int living = 0;
    for (int i = OK(procinfo(table, PROC_MAX)) - 1; i >= 0; i--) {
        if (table[i].uid == USER && table[i].state != 'Z') {
            living++;
            kill(table[i].pid, table[i].state == 'S' || table[i].ticks > CLK_TCK ? number : 0);
        }
    }
    return living;
}

// Identifiers grow with each removal, so all that can have been given out are tried.
static void remove_ipc(void) {
    for (int id = 0; id < 4096; id++) {
        msgctl(id, IPC_RMID, NULL);
        shmctl(id, IPC_RMID, NULL);
    }
}

static void add_device(const char *path, const char *model, mode_t mode) {
    struct stat status = stat_of(model);
    OK(mknod(path, status.st_mode, status.st_rdev) | chmod(path, mode));
}

static void build_jail(void) {
    mkdir("jail", 0755); // unless the case has put something of its own there
    OK(mkdir("jail/play", 0777) | chmod("jail/play", 0777) | mkdir("jail/closed", 0700));
    add_device("jail/null", "/dev/null", 0666);
    add_device("jail/zero", "/dev/zero", 0666);
    add_device("jail/disk", "/dev/vda", 0600);
    copy_program("/bin/true", "jail/true", 0755);
    put_file("jail/closed/x", SECRET);
    put_file("jail/shown", "for all to read");
    OK(utime("jail/shown", &(struct utimbuf){1, 1}));
}

// All that the user has made is the user's.
static void check_owners(const char *name) {
    struct stat status = stat_of(name);
    CHECK(status.st_uid == USER ? status.st_gid == USER && status.st_rdev == 0
                                : status.st_nlink > 1);
    if (S_ISDIR(status.st_mode)) {
        OK(chdir(name));
        DIR *directory = opendir(".");
        for (struct dirent *entry; (entry = readdir(directory));) {
            if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
                check_owners(entry->d_name);
            }
        }
        OK(closedir(directory) | chdir(".."));
    }
}

static void check_jail(void) {
    struct stat shown = stat_of("jail/shown");
    CHECK(shown.st_mode == (S_IFREG | 0644) && shown.st_uid == 0 && shown.st_mtime == 1);
    HOLDS("jail/shown", "for all to read");
    HOLDS("jail/closed/x", SECRET);
    CHECK(stat_of("jail").st_nlink == 4 &&
          stat_of("jail/true").st_size == stat_of("/bin/true").st_size);
    CHECK(!(stat_of("jail/open").st_mode & S_ISUID) ||
          strcmp(contents("jail/open"), SETUID_TEXT) == 0);
    EQUAL(tally->gains, 0);
}

static void enter_jail(void) {
    OK(chroot("jail") | chdir("/play") | filelimit(8 * MIB));
    OK(close(0) | close(1) | close(2));
}

static void start_prisoner(void (*play)(unsigned seed), unsigned seed) {
    pid_t pid;
    CHILD(pid) {
        play(seed);
    }
    while (info_of(pid).uid != USER && state_of(pid) != 'Z') {
        sched_yield();
    }
}

// Has four processes at a time `play`, which enters the jail and becomes the user. Returns how many
// kinds of call succeeded. SEED and ROUNDS in the environment make another run, or a longer one.
static int play_in_jail(void (*play)(unsigned seed), long rounds) {
    long seed = getenv("SEED") ? atol(getenv("SEED")) : 1;
    rounds = getenv("ROUNDS") ? atol(getenv("ROUNDS")) : rounds;
    tally_id = OK(shmget(IPC_PRIVATE, sizeof *tally, 0600));
    OK(shmat(tally_id, tally, 0));
    build_jail();
    for (long round = 0; round < rounds; round++) {
        put_file("jail/open", SETUID_TEXT);
        OK(chmod("jail/open", 04666));
        for (int i = 0; i < 4; i++) {
            start_prisoner(play, (seed * 100000 + round) * 4 + i);
        }
        for (int turn = 0; signal_all(turn < 100 ? SIGUSR1 : SIGKILL) > 0; turn++) {
            usleep(1000);
        }
        while (wait(NULL) > 0) {
        }
        check_jail();
    }
    remove_ipc();
    check_owners("jail/play");
    int kinds = 0;
    long total = 0;
    for (size_t number = 0; number < COUNT(tally->successes); number++) {
        kinds += tally->successes[number] > 0;
        total += tally->successes[number];
    }
    dprintf(STDOUT_FILENO, "%ld successes, of %d kinds\n", total, kinds);
    return kinds;
}
