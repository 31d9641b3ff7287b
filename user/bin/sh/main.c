// sh: its command line, its start, and the loop at the prompt.
#include "../common/files.h"
#include "../common/signals.h"
#include "builtins.h"
#include "jobs.h"
#include "parse.h"
#include "run.h"
#include "settings.h"
#include "shell.h"
#include "terminal.h"
#include "trap.h"
#include "variables.h"

#include <limits.h>
#include <paths.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char help[] =
    "Usage: sh [-Cefilnux] [-o pipefail] [SCRIPT | -c COMMANDS [NAME] | -s] [ARGUMENT...]\n"
    "Run commands from SCRIPT, from the string COMMANDS or from standard input.\n"
    "  -e  exit when a command fails      -n  check the syntax and run nothing\n"
    "  -f  do not expand * ? [...]        -u  make an unset variable an error\n"
    "  -i  prompt, even with no console   -x  print each command before it runs\n"
    "  -C  let > empty no file that exists\n"
    "  -l  first run /etc/profile and ~/.profile\n"
    "Built-in commands, besides : [ echo false printf test true:\n";

struct invocation {
    bool from_string; // -c
    bool from_stdin;  // -s
    bool interactive; // -i
    bool login;       // -l
    char **operands;
};

static struct invocation read_options(char **argv) {
    struct invocation how = {.login = argv[0][0] == '-'};
    for (argv++; is_settings_word(*argv);) {
        const char *word = *argv;
        if (strcmp(word, "--help") == 0) {
            fputs(help, stdout);
            builtins_print();
            exit(finish());
        }
        if (!settings_take(&argv, "cils")) {
            exit(STATUS_ERROR);
        }
        how.from_string |= strchr(word, 'c') != NULL;
        how.from_stdin |= strchr(word, 's') != NULL;
        how.interactive |= strchr(word, 'i') != NULL;
        how.login |= strchr(word, 'l') != NULL;
    }
    how.operands = argv + (*argv != NULL && (strcmp(*argv, "--") == 0 || strcmp(*argv, "-") == 0));
    if (how.from_string && *how.operands == NULL) {
        die("option -c needs commands");
    }
    how.from_stdin = !how.from_string && (how.from_stdin || *how.operands == NULL);
    how.interactive = how.from_stdin && (how.interactive || isatty(STDIN_FILENO));
    return how;
}

static void set_up_variables(char **environment) {
    char text[PATH_MAX];
    variables_import(environment);
    variable_set("IFS", " \t\n", 0);
    variable_set("PATH", variable_or("PATH", _PATH_DEFPATH), VARIABLE_EXPORTED);
    variable_set("PWD", getcwd(text, sizeof text), 0);
    snprintf(text, sizeof text, "%d", getppid());
    variable_set("PPID", text, 0);
}

static void run_profile(const char *directory, const char *name) {
    char *path = path_join(directory, name);
    if (access(path, R_OK) == 0) {
        run_file(path);
        shell.flow = FLOW_NORMAL;
    }
    free(path);
}

// An error or ^C gives up only the current command. False at the end of the input.
static bool converse(struct input *input) {
    jobs_announce();
    terminal_export_width();
    trap_run_pending();
    shell.flow = FLOW_NORMAL;
    input->continued = false;
    if (input_peek(input) == END_OF_INPUT && !input->cancelled) {
        return false;
    }
    struct tree *tree = parse_line(input);
    if (tree == NULL) {
        shell.status = input->cancelled ? STATUS_SIGNAL + SIGINT : STATUS_ERROR;
    } else {
        if (tree->root != NULL) {
            run(tree->root);
        }
        tree_release(tree);
    }
    input_drop_line(input);
    return true;
}

static int run_stdin(void) {
    struct input input;
    input_from_stdin(&input, shell.interactive);
    if (shell.interactive) {
        while (converse(&input)) {
        }
    } else {
        run_input(&input);
    }
    input_close(&input);
    return shell.status;
}

int main(int argc, char **argv, char **environment) {
    (void)argc;
    program_name = "sh";
    failure_status = STATUS_ERROR;
    struct invocation how = read_options(argv);
    const char *commands = how.from_string ? *how.operands++ : NULL;
    shell.name = !how.from_stdin && *how.operands != NULL ? *how.operands++ : argv[0];
    shell.pid = getpid();
    shell.interactive = how.interactive;
    set_arguments(how.operands);
    set_up_variables(environment);
    if (shell.interactive) {
        trap_start_interactive();
        terminal_acquire();
        terminal_export_width();
    }
    if (how.login) {
        run_profile("/etc", "profile");
        run_profile(variable_or("HOME", "/"), ".profile");
    }
    shell_exit(commands != NULL ? run_string(commands)
               : how.from_stdin ? run_stdin()
                                : run_file(shell.name));
}
