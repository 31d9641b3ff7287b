#include "shell.h"

#include "redirect.h"
#include "trap.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct shell shell;

void shell_locate(const char *builtin) {
    static char place[160];
    if (shell.script == NULL) {
        program_name = builtin != NULL ? builtin : "sh";
        return;
    }
    snprintf(place, sizeof place, "%.100s:%d%s%s", shell.script, shell.line,
             builtin != NULL ? ": " : "", builtin != NULL ? builtin : "");
    program_name = place;
}

const char *invisible_cause(const char *text) {
    bool found = text != NULL && strstr(text, "\xc2\xa0") != NULL;
    return found ? " (the text has non-breaking spaces; retype them as plain ones)" : "";
}

int shell_abort(void) {
    shell.flow = FLOW_ABORT;
    shell.status = STATUS_ERROR;
    return shell.status;
}

void shell_exit(int status) {
    shell.status = status;
    trap_run_exit();
    bool written = flush_output() && redirect_close_all();
    exit(status != 0 ? status : !written);
}
