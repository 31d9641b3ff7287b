// Semaphores on the real kernel: a crowd shares a counter, and a holder is killed.
#include "../runner/guest.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <sys/sem.h>
#include <sys/shm.h>

enum { MUTEX, READY };

static int id;
static int turns;
static volatile int *counter;

static void change(int number, int by, int flags) {
    struct sembuf op = {number, by, flags};
    EXPECT(semop(id, &op, 1) == 0, "semop {%d, %d} fails: %s", number, by, strerror(errno));
}

static void count(void) {
    for (int i = 0; i < turns; i++) {
        change(MUTEX, -1, SEM_UNDO);
        int before = *counter;
        sched_yield();
        *counter = before + 1;
        change(MUTEX, 1, SEM_UNDO);
    }
}

static void do_nothing(void) {
}

static void hold(void) {
    change(MUTEX, -1, SEM_UNDO);
    await_child(start_child(do_nothing));
    change(READY, 1, 0);
    change(MUTEX, -1, 0);
}

static void check_kernel(void) {
    id = semget(IPC_PRIVATE, 2, 0600);
    EXPECT(id >= 0 && semctl(id, MUTEX, SETVAL, 1) == 0, "no set can be made: %s", strerror(errno));
    counter = shmat(shmget(IPC_PRIVATE, sizeof *counter, 0600), NULL, 0);
    turns = draw(40, 80);
    pid_t crowd[8];
    int size = draw(4, 8);
    for (int i = 0; i < size; i++) {
        crowd[i] = start_child(count);
    }
    for (int i = 0; i < size; i++) {
        await_child(crowd[i]);
    }
    EXPECT(*counter == size * turns, "a counter under a semaphore should reach %d, but reaches %d",
           size * turns, *counter);

    pid_t holder = start_child(hold);
    change(READY, -1, 0);
    EXPECT(semctl(id, MUTEX, GETVAL, 0) == 0, "a child's exit should not undo its parent's work");
    kill(holder, SIGKILL);
    waitpid(holder, NULL, 0);
    EXPECT(semctl(id, MUTEX, GETVAL, 0) == 1, "killing a holder should free its semaphore");
}

int main(int argc, char **argv) {
    return run_part((const struct part[]){{"kernel", check_kernel}, {0}}, argc, argv);
}
