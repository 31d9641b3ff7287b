// Both interfaces at once, for the layer's own files. Where names clash, Fugue's get a prefix.
#pragma once

// The layer makes system calls itself, since libc defines the same names with other meanings.
#define stat   native_stat
#define dirent native_dirent
#include "abi/stat.h"
#undef stat
#undef dirent

#include "../lib/internal.h"
#include "kernel/fs.h"
#include "kernel/memlayout.h"
#include "kernel/param.h"
#include "kernel/stat.h"
#include "user/user.h"

_Static_assert(USERSTACK == USER_STACK_PAGES, "programs find the guard page by it");
_Static_assert(TRAPFRAME == USER_HEAP_END, "programs move the break up to it");
_Static_assert(NOFILE == OPEN_MAX && NPROC == PROC_MAX, "programs count on these limits");

#define PROGRAMS "/bin/"

static inline int plain(long result) {
    return result < 0 ? -1 : (int)result;
}

// A bad pointer must fail the call and not kill the program, so the layer asks before it looks.
bool __can_read(const void *start, size_t size);
bool __can_write(const void *start, size_t size);

// The bytes of a string with its NUL. 0 if they are more than `limit` or cannot be read.
size_t __string_size(const char *text, size_t limit);

// A name of DIRSIZ bytes can become one of NAME_MAX.
#define NATIVE_PATH_MAX (MAXPATH / DIRSIZ * NAME_MAX + MAXPATH)

enum intent { TO_USE, TO_CHANGE };

// The path that an xv6 program means; false if it is too long or cannot be read. A name that exists
// stays whole, and any other is cut to DIRSIZ. A name as a directory lists it leads to the longer
// one that it stands for, but never TO_CHANGE that: a guess must not remove or overwrite a file.
bool __native_path(const char *path, enum intent intent, char native[NATIVE_PATH_MAX]);

// xv6 keeps its programs in the root directory. If the path leads there, or `anywhere` and it is
// a bare name, writes the native path of that name in PROGRAMS and returns true.
bool __program_path(const char *path, bool anywhere, char native[NATIVE_PATH_MAX]);
