// The calls that a test makes. Each runs your function, and compares what it does with the task.
#pragma once

#include "fs/name/namei.h"
#include "labs/inodes/model.h"

// Says what the running process does next, in the steps that a failure shows.
void tell(const char *format, ...) PRINTF_LIKE(1);

// Every call of your code lies between these two. The text names it in the steps, and in a failure.
// call_end checks that nothing is left locked. If no other process is running, it then compares
// everything with the model.
void call_begin(const char *format, ...) PRINTF_LIKE(1);
void call_end(void);

// Fails the test, and quotes `rule`, unless the result is the one that is wanted.
void expect_result(int result, int wanted, const char *rule);

// The same for a call in which the test has made something fail. Returns whether it has.
bool expect_failure_passed_on(int result);

// Returns the reference, or NULL if the table is rightly found to be full.
struct inode *call_iget(struct model_file *file);
void call_iput(struct inode *ip);

// iget and iput again, for setting a test up. They are left out of the steps, and `hold` crosses
// no mount point.
struct inode *hold(struct model_file *file);
void let_go(struct inode *ip);

// Mounts a volume, given its root. `mount_point` is NULL for the first.
void mount_volume(struct model_file *root, struct model_file *mount_point);

// Locks an inode and reads the file, which sets its access time.
void read_file(struct inode *ip);
