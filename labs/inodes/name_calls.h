// The calls of namei, link and unlink that a test makes. Each runs your function, and compares what
// it does with rules.h. If others run meanwhile, any outcome that was right at some moment will do.
#pragma once

#include "labs/inodes/calls.h"

// Gives the running process a root directory, or none if `root` is NULL.
void set_root(struct model_file *root);

// On success, the caller must give what it gets to release_found.
int call_namei(struct inode *start, const char *path, enum namei_mode mode,
               struct path_component *last, struct inode **out);

// Gives up the references that namei gave. `ip` may be NULL.
void release_found(struct path_component *last, struct inode *ip);

int call_link(struct inode *ip, const struct path_component *last);
int call_unlink(const struct path_component *last, bool is_rmdir);

// Makes the next call fail as the disk does at its nth chance, or by finding that the inode table
// has only n - 1 spare entries.
void fail_disk_at(int n);
void fill_table_at(int n);

// Whether the last call met the failure that was arranged for it.
extern bool met_failure;
