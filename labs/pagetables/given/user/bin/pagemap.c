// pagemap has the kernel print the page table of a process.
#include "common/options.h"

#include <pagemap.h>
#include <stdio.h>

static const char help[] = "pagemap [PID]\n"
                           "Print a process's page table on the console; by default, its own.\n";

int main(int argc, char **argv) {
    options_parse(argc, argv, "", 0, 1, help);
    pid_t pid = 0;
    if (operand_count == 1) {
        pid = (pid_t)number_argument("pid", operands[0], 1, INT_MAX);
    }
    long tables = pagemap(pid);
    if (tables < 0) {
        die_errno("cannot print the page table");
    }
    printf("%ld tables\n", tables);
    return finish();
}
