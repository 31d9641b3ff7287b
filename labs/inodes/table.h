// A small inode table, and the checks that its lists are in order and that its locks are used.
#pragma once

#include "fs/inode/inode_table.h"

// Makes a table with this many entries, which are all free.
void table_build(int size);

// Returns the entry that has this address in it, or NULL if none has.
struct inode *table_entry_at(const void *address);

// Each of these is called with the table's lock free, and fails the test if it finds a fault.
void table_check_free_list(void);
void table_check_hash_queues(void);

// Makes the table seem full once `spare` more entries are in use.
void table_limit(int spare);
void table_lift_limit(void);

// Makes the next ilock of each inode read it from the disk.
void table_make_stale(void);
