// exec (Bach, section 7.5). Each function may sleep. It returns an error and changes nothing, or
// returns the new program's a0.
#pragma once

#include <stdint.h>

struct inode;

// Runs the file at `path`; or, if `ip` is not NULL, that inode, whose reference it takes over.
long exec_user(const char *path, struct inode *ip, uintptr_t argv, uintptr_t envp);

// For the first process, whose arguments are the kernel's.
long exec_kernel(const char *path, const char *const *argv);
