// Processes, descriptors and names. docs/system-calls.md lists the errors of each.
#pragma once

#include "abi/fcntl.h"
#include <getopt.h>
#include <sys/types.h>

#define STDIN_FILENO  0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2

#define _SC_ARG_MAX          0
#define _SC_CLK_TCK          1
#define _SC_OPEN_MAX         2
#define _SC_PAGESIZE         3
#define _SC_PAGE_SIZE        _SC_PAGESIZE
#define _SC_NPROCESSORS_ONLN 4

extern char **environ;

pid_t fork(void);
_Noreturn void _exit(int status);
int execve(const char *path, char *const argv[], char *const envp[]);
int execv(const char *path, char *const argv[]);
int execvp(const char *name, char *const argv[]); // gives a file that is no program to /bin/sh
int execl(const char *path, const char *first, ...);
int execlp(const char *name, const char *first, ...);
pid_t getpid(void);
pid_t getppid(void);
pid_t getpgid(pid_t pid);
pid_t getpgrp(void);
int setpgid(pid_t pid, pid_t group);
int nice(int increment);
void *sbrk(intptr_t increment);
long sysconf(int name);

unsigned alarm(unsigned seconds);
int pause(void);
unsigned sleep(unsigned seconds);
int usleep(useconds_t microseconds);

uid_t getuid(void);
uid_t geteuid(void);
gid_t getgid(void);
gid_t getegid(void);
int getgroups(int room, gid_t *groups);
int setuid(uid_t uid);
int setgid(gid_t gid);

ssize_t read(int fd, void *data, size_t size);
ssize_t write(int fd, const void *data, size_t size);
ssize_t pread(int fd, void *data, size_t size, off_t offset);
ssize_t pwrite(int fd, const void *data, size_t size, off_t offset);
off_t lseek(int fd, off_t offset, int whence);
int close(int fd);
int dup(int fd);
int dup2(int fd, int copy);
int pipe(int fds[2]);
int ftruncate(int fd, off_t size);
int fchown(int fd, uid_t uid, gid_t gid);
int fchdir(int fd);
int fsync(int fd);
int fdatasync(int fd);
void sync(void);
int isatty(int fd);
pid_t tcgetpgrp(int fd);
int tcsetpgrp(int fd, pid_t group);

int access(const char *path, int mode);
int truncate(const char *path, off_t size);
int chown(const char *path, uid_t uid, gid_t gid);
int lchown(const char *path, uid_t uid, gid_t gid);
int link(const char *old_path, const char *new_path);
int symlink(const char *target, const char *path);
ssize_t readlink(const char *path, char *target, size_t size);
int unlink(const char *path);
int rmdir(const char *path);
int chdir(const char *path);
int chroot(const char *path);
char *getcwd(char *path, size_t size); // allocates the result if `path` is NULL
