// Redirection happens in the shell itself, so it serves built-in commands and programs alike.
#pragma once

#include "tree.h"

#define USER_FDS 10 // a script can name 0 to 9; the shell keeps its own descriptors above

// All zeros means that nothing has changed.
struct saved_fds {
    bool changed[USER_FDS];
    int copy[USER_FDS]; // -1 if the descriptor was closed
};

// Complains if it fails. Either way the caller ends with redirect_keep or redirect_undo.
bool redirect_apply(const struct redirect *redirects, struct saved_fds *saved);

// These complain if closing fails, as it does when a disk's delayed blocks cannot be written.
bool redirect_keep(struct saved_fds *saved);
bool redirect_undo(struct saved_fds *saved);
bool redirect_close_all(void); // as the shell ends

// In a new child: closes the copies, which would keep pipes open behind its back.
void redirect_forget(void);

// A copy of `fd` above the script's descriptors, closed on exec, or -1.
int private_copy(int fd);

// Makes `from` into `to`.
void move_descriptor(int from, int to);
