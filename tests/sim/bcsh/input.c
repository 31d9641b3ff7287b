#include "sim/bcsh/input.h"

#include <errno.h>
#include <string.h>

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define NO_BREAK_SPACE  "\xc2\xa0"
#define END_OF_DOS_FILE "\x1a"

// Text pasted from a page or a slide brings these, and they cannot be seen.
static void replace_all(char *line, const char *old, const char *new) {
    for (char *at = strstr(line, old); at != NULL; at = strstr(at, old)) {
        memmove(at + strlen(new), at + strlen(old), strlen(at + strlen(old)) + 1);
        memcpy(at, new, strlen(new)); // NOLINT(bugprone-not-null-terminated-result): mid-line
    }
}

bool input_next(struct input *input) {
    int byte = getc(input->file);
    if (input->after_return && byte == '\n') {
        byte = getc(input->file);
    }
    size_t length = 0;
    input->error = NULL;
    for (; byte != EOF && byte != '\n' && byte != '\r'; byte = getc(input->file)) {
        if (byte == '\0' || length == sizeof input->line - 1) {
            input->error = byte == '\0' ? "this is not plain text: save it as UTF-8, not UTF-16"
                                        : "the line is too long";
            break;
        }
        input->line[length++] = (char)byte;
    }
    if (ferror(input->file)) {
        input->error = strerror(errno);
    }
    input->line[length] = '\0';
    input->after_return = byte == '\r';
    input->number++;
    replace_all(input->line, BYTE_ORDER_MARK, "");
    replace_all(input->line, END_OF_DOS_FILE, "");
    replace_all(input->line, NO_BREAK_SPACE, " ");
    return byte != EOF || length > 0 || input->error != NULL;
}
