#include "common/files.h"
#include "common/options.h"
#include "common/output.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

static const char help[] = "tee [-ai] [FILE...]\n"
                           "Copy standard input to standard output and to the files.\n"
                           "  -a  append to the files   -i  ignore ^C\n";

int main(int argc, char **argv) {
    static char bytes[COPY_SIZE];
    options_parse(argc, argv, "ai", 0, ANY_NUMBER, help);
    if (option_given('i')) {
        signal(SIGINT, SIG_IGN);
    }
    int *fds = allocate((operand_count + 1) * sizeof *fds); // -1 once one has failed
    int how = option_given('a') ? O_APPEND : O_TRUNC;
    int working = 0;
    for (int i = 0; i < operand_count; i++) {
        fds[i] = open_output(operands[i], how, 0666, STDIN_FILENO, 0);
        working += fds[i] >= 0;
    }
    bool shows = !feeds_itself(STDIN_FILENO, STDOUT_FILENO) || refuse_own_output("standard input");
    fds[operand_count] = shows ? STDOUT_FILENO : -1;
    working += shows;
    ssize_t size = 0;
    while (working > 0 && (size = read(STDIN_FILENO, bytes, sizeof bytes)) > 0) {
        for (int i = 0; i <= operand_count; i++) {
            if (fds[i] >= 0 && !write_fully(fds[i], bytes, size)) {
                complain_errno("cannot write %s", i < operand_count ? operands[i] : "the output");
                fds[i] = -1;
                working--;
            }
        }
    }
    if (size < 0) {
        complain_errno("cannot read the input");
    }
    for (int i = 0; i < operand_count; i++) {
        if (fds[i] >= 0 && close(fds[i]) < 0) {
            complain_errno("cannot write %s", operands[i]);
        }
    }
    free(fds);
    return finish();
}
