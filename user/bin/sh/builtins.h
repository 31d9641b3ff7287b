// The commands that the shell runs itself.
#pragma once

#include "../common/text.h"

struct builtin {
    const char *name;
    int (*run)(char **argv);
    const char *usage; // for --help; NULL if the program of that name answers instead
};

// NULL if there is none of that name.
const struct builtin *builtin_find(const char *name);
int builtin_run(const struct builtin *builtin, char **argv);
void builtin_names(struct strings *names);
void builtins_print(void);

// control.c
int break_command(char **argv); // and continue
int command_command(char **argv);
int dot_command(char **argv);
int eval_command(char **argv);
int exec_command(char **argv);
int exit_command(char **argv); // and return
int type_command(char **argv);

// state.c
int cd_command(char **argv);
int declare_command(char **argv); // export, local and readonly
int shift_command(char **argv);
int ulimit_command(char **argv);
int umask_command(char **argv);
int unset_command(char **argv);

// read.c
int read_command(char **argv);
