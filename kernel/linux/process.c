// Linux's calls that make processes, change their programs and wait for them.
#include "abi/errno.h"
#include "lib/string.h"
#include "linux/calls.h"
#include "linux/signal.h"
#include "linux/usage.h"
#include "mm/copy.h"
#include "mm/space.h"
#include "proc/exec.h"
#include "proc/proc.h"
#include "sys/place.h"

#define AS_VFORK (LINUX_CLONE_VM | LINUX_CLONE_VFORK)
#define TID_FLAGS                                                                                  \
    (LINUX_CLONE_PARENT_SETTID | LINUX_CLONE_CHILD_SETTID | LINUX_CLONE_CHILD_CLEARTID)
#define NEVER_HAPPEN                                                                               \
    (LINUX_WUNTRACED | LINUX_WCONTINUED | LINUX___WALL) // nothing stops or continues

enum { CLONE_FLAGS, CLONE_STACK, CLONE_PARENT_TID, CLONE_TLS, CLONE_CHILD_TID }; // its arguments

static void start_child(void) {
    struct registers *registers = &this_proc()->user.registers;
    if (registers->a[CLONE_FLAGS] & LINUX_CLONE_CHILD_SETTID) {
        copy_out(registers->a[CLONE_CHILD_TID], &this_task()->pid, sizeof(pid_t));
    }
    if (registers->a[CLONE_STACK] != 0) {
        registers->sp = registers->a[CLONE_STACK];
    }
    proc_return_as_child();
}

// Only as fork and vfork. Programs take EAGAIN to mean that they can have no thread.
long linux_clone(const uint64_t *arg) {
    uint32_t kind = (uint32_t)arg[CLONE_FLAGS] & ~TID_FLAGS;
    if (kind != SIGCHLD && kind != (SIGCHLD | AS_VFORK)) {
        return kind & LINUX_CLONE_THREAD ? -EAGAIN : -EINVAL;
    }
    pid_t pid = proc_fork(start_child, kind != SIGCHLD);
    if (pid > 0 && (arg[CLONE_FLAGS] & LINUX_CLONE_PARENT_SETTID)) {
        copy_out(arg[CLONE_PARENT_TID], &pid, sizeof pid);
    }
    return pid;
}

// There is no /proc, but programs count on this one name in it to run themselves again.
long linux_execve(const uint64_t *arg) {
    char path[PATH_MAX];
    int error = copy_in_string(path, arg[0], sizeof path);
    if (error < 0) {
        return error;
    }
    bool is_self = strcmp(path, "/proc/self/exe") == 0;
    return exec_user(path, is_self ? idup(this_space()->program) : NULL, arg[1], arg[2]);
}

long linux_execveat(const uint64_t *arg) {
    char path[PATH_MAX];
    struct inode *ip;
    struct place place = {(int)arg[0], arg[1], (int)arg[4]};
    int error = place.flags & ~(AT_EMPTY_PATH | AT_SYMLINK_NOFOLLOW)
                    ? -EINVAL
                    : copy_in_string(path, place.path, sizeof path);
    error = error < 0 ? error : place_find(place, &ip);
    return error < 0 ? error : exec_user(path, ip, arg[2], arg[3]);
}

// The pointers are tried first, or a bad one would lose the child's status.
static int wait_for(pid_t which, int flags, struct ending *ending, uintptr_t result, size_t size,
                    uintptr_t usage) {
    if ((result != 0 && copy_check_out(result, size) < 0) ||
        (usage != 0 && copy_check_out(usage, sizeof(struct linux_rusage)) < 0)) {
        return -EFAULT;
    }
    pid_t pid = proc_wait(which, ending, flags);
    if (pid > 0 && usage != 0) {
        const struct tms *times = &ending->times;
        copy_out_usage(usage, times->tms_utime + times->tms_cutime,
                       times->tms_stime + times->tms_cstime);
    }
    return pid;
}

long linux_wait4(const uint64_t *arg) {
    struct ending ending;
    int flags = (int)arg[2] & ~NEVER_HAPPEN;
    pid_t pid = flags & ~WNOHANG
                    ? -EINVAL
                    : wait_for((pid_t)arg[0], flags, &ending, arg[1], sizeof(int), arg[3]);
    if (pid > 0 && arg[1] != 0) {
        copy_out(arg[1], &(int){(uint16_t)ending.status}, sizeof(int));
    }
    return pid;
}

long linux_waitid(const uint64_t *arg) {
    int type = (int)arg[0];
    pid_t id = (pid_t)arg[1];
    int options = (int)arg[3];
    if ((options & ~(NEVER_HAPPEN | WNOHANG | LINUX_WNOWAIT)) != LINUX_WEXITED ||
        !(type == LINUX_P_ALL || (type == LINUX_P_PID && id > 0) ||
          (type == LINUX_P_PGID && id >= 0))) {
        return -EINVAL;
    }
    struct ending ending;
    struct linux_siginfo info;
    memset(&info, 0, sizeof info);
    pid_t pid = wait_for(type == LINUX_P_ALL   ? -1
                         : type == LINUX_P_PID ? id
                                               : -id,
                         (options & WNOHANG) | (options & LINUX_WNOWAIT ? WAIT_PEEK : 0), &ending,
                         arg[2], sizeof info, arg[4]);
    if (pid > 0) {
        describe_signal(
            SIGCHLD,
            (struct signal_cause){(uint64_t)ending.status, pid, (uint16_t)ending.uid, BY_CHILD},
            &info);
    }
    return pid < 0 ? pid : arg[2] != 0 ? copy_out(arg[2], &info, sizeof info) : 0;
}

long linux_setsid(const uint64_t *arg) {
    return proc_new_session();
}

long linux_getsid(const uint64_t *arg) {
    spin_lock(&proc_lock);
    const struct proc *proc = (pid_t)arg[0] == 0 ? this_proc() : proc_find((pid_t)arg[0]);
    long result = proc != NULL ? proc->session : -ESRCH;
    spin_unlock(&proc_lock);
    return result;
}

long linux_prctl(const uint64_t *arg) {
    struct task *self = this_task();
    char name[sizeof self->name];
    if ((int)arg[0] != LINUX_PR_SET_NAME) {
        return (int)arg[0] == LINUX_PR_GET_NAME ? copy_out(arg[1], self->name, sizeof name)
                                                : -EINVAL;
    }
    if (copy_in_string(name, arg[1], sizeof name) == -EFAULT) {
        return -EFAULT;
    }
    name[sizeof name - 1] = '\0';
    spin_lock(&proc_lock);
    string_copy(self->name, name, sizeof name);
    spin_unlock(&proc_lock);
    return 0;
}
