// bcsh's commands. Each gets the words after its name, then NULL, in a number that its entry in
// command.c allows. It returns false after it has called complain.
#pragma once

#include "sim/machine.h"

// Splits a line in place, and carries it out.
bool command_run(char *line);

// Reports an error in the command being run, with its place if it is in a script. Returns false.
bool complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

// These complain of a word that is not what they read.
bool read_number(const char *word, const char *what, int low, int high, int *number);
bool read_block(const char *word, uint32_t *block);
struct buf *read_cached_block(const char *word);

// act.c: what processes and the disk do.
bool do_getblk(char **words);
bool do_brelse(char **words);
bool do_bread(char **words);
bool do_breada(char **words);
bool do_bwrite(char **words);
bool do_bdwrite(char **words);
bool do_sync(char **words);
bool do_complete(char **words);
bool do_as(char **words);
bool do_run(char **words);
bool do_auto(char **words);
bool do_init(char **words);

// The process that makes the calls.
int acting_process(void);

// Runs the processes that have been woken, unless `auto off` is in force.
bool run_woken(void);

// Whether a call that has not returned was given this buffer.
bool is_argument_of_a_call(const struct buf *bp);

// status.c: changing a buffer by hand.
bool do_set(char **words);
bool do_reset(char **words);

// show.c.
bool do_buf(char **words);
bool do_hash(char **words);
bool do_free(char **words);
bool do_ps(char **words);

// main.c.
bool do_source(char **words);
bool do_save(char **words);
bool do_quit(char **words);
