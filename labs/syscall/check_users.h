// Who may ask about whom. There is a process for each mixture of real, effective and saved user ids
// that three users can have, and each mixture asks about them all. This is a part of check.c.
#pragma once

#include "../runner/guest.h"
#include "../runner/task_says.h"
#include "abi/callinfo.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#define STUDENT 1000
#define GUEST   (STUDENT + 32768) // alike in all but the highest bit

#define MIXTURES   13
#define READY_FD   50 // a subject writes a byte here when it has its ids and its counts
#define SETUID_RUN "/tmp/setuid"
#define PID_FILE   "/tmp/subjects"

static const struct mixture {
    uid_t real;
    uid_t effective;
    uid_t saved;
} mixtures[MIXTURES] = {
    {0, 0, 0},
    {STUDENT, STUDENT, STUDENT},
    {GUEST, GUEST, GUEST},
    {0, STUDENT, STUDENT},
    {0, GUEST, GUEST},
    {STUDENT, 0, 0},
    {GUEST, 0, 0},
    {STUDENT, GUEST, GUEST},
    {GUEST, STUDENT, STUDENT},
    {0, 0, STUDENT},
    {0, 0, GUEST},
    {STUDENT, STUDENT, GUEST},
    {GUEST, GUEST, STUDENT},
};

// Runs `check ROLE INDEX` from a setuid copy, which gives it the mixture's real and saved ids.
static pid_t start_with_ids(const char *role, int index) {
    chown(SETUID_RUN, mixtures[index].saved, 0);
    chmod(SETUID_RUN, 04755);
    pid_t child = fork();
    EXPECT(child >= 0, "the check cannot fork");
    if (child == 0) {
        char number[16];
        snprintf(number, sizeof number, "%d", index);
        setuid(mixtures[index].real);
        execl(SETUID_RUN, "check", role, number, NULL);
        EXPECT(0, "the check cannot run a setuid copy of itself");
    }
    return child;
}

static void take_effective_id(int index) {
    if (geteuid() != mixtures[index].effective) {
        setuid(mixtures[index].effective);
    }
}

// Each subject has a count of its own, so that one cannot be taken for another.
static void be_subject(int index) {
    take_effective_id(index);
    for (int i = 0; i <= index; i++) {
        syscall(SYS_getppid);
    }
    write(READY_FD, "", 1);
    pause();
}

static void ask_about(const struct mixture *asker, int index, pid_t pid) {
    const struct mixture *subject = &mixtures[index];
    bool may = asker->effective == 0 || asker->effective == subject->effective;
    struct callinfo info = {12345, 12345};
    long result = syscall(SYS_callinfo, (long)pid, (long)SYS_getppid, &info);
    int error = result == 0 ? 0 : errno;
    EXPECT(error == (may ? 0 : EPERM),
           "the task says \"%s\", but a caller with the real, effective and saved ids %u, %u and "
           "%u asks about a process with %u, %u and %u, and the result is: %s",
           TASK_SAYS("It fails with EPERM, and stores nothing, unless the caller is the superuser "
                     "or has that process's effective user id"),
           asker->real, asker->effective, asker->saved, subject->real, subject->effective,
           subject->saved, strerror(error));
    EXPECT(!may || (info.made == (uint64_t)index + 1 && info.refused == 0),
           "the task says \"%s\", but for one of %d processes, which has made %d calls, it says "
           "%lu made and %lu refused",
           TASK_SAYS("callinfo describes that process"), MIXTURES, index + 1, info.made,
           info.refused);
    EXPECT(may || (info.made == 12345 && info.refused == 12345),
           "a callinfo that fails with EPERM should store nothing");
}

static void be_asker(int index) {
    pid_t subjects[MIXTURES];
    take_effective_id(index);
    EXPECT(read(open(PID_FILE, O_RDONLY), subjects, sizeof subjects) == sizeof subjects,
           "the check cannot read " PID_FILE);
    for (int i = 0; i < MIXTURES; i++) {
        ask_about(&mixtures[index], i, subjects[i]);
    }
}

static void check_users(void) {
    int ready[2];
    pid_t subjects[MIXTURES];
    system("cp /bin/check " SETUID_RUN);
    pipe(ready);
    dup2(ready[1], READY_FD);
    for (int i = 0; i < MIXTURES; i++) {
        char byte;
        subjects[i] = start_with_ids("subject", i);
        read(ready[0], &byte, 1);
    }
    write(open(PID_FILE, O_WRONLY | O_CREAT, 0644), subjects, sizeof subjects);
    for (int i = 0; i < MIXTURES; i++) {
        await_child(start_with_ids("asker", i));
    }
    for (int i = 0; i < MIXTURES; i++) {
        kill(subjects[i], SIGKILL);
        waitpid(subjects[i], NULL, 0);
    }
}
