#include "sim/explore/setup.h"

#include <string.h>

#include "sim/disk.h"
#include "sim/words.h"

#define PROGRAM_BYTES 256
#define OP_WORDS_MAX  3

static const struct {
    const char *name;
    int blocks;
} syntax[OP_KINDS] = {
    [OP_READ] = {"read", 1},     [OP_BREADA] = {"breada", 2}, [OP_AHEAD] = {"ahead", 1},
    [OP_GETBLK] = {"getblk", 1}, [OP_WRITE] = {"write", 1},   [OP_AWRITE] = {"awrite", 1},
    [OP_DWRITE] = {"dwrite", 1}, [OP_FILL] = {"fill", 1},     [OP_KEEP] = {"keep", 1},
    [OP_SYNC] = {"sync", 0},     [OP_FORGET] = {"forget", 0},
};

static const char *op_parse(char **words, int count, struct op *op) {
    *op = (struct op){0};
    while (op->kind < OP_KINDS && strcmp(words[0], syntax[op->kind].name) != 0) {
        op->kind++;
    }
    if (op->kind == OP_KINDS) {
        return "has an unknown operation";
    }
    if (count != 1 + syntax[op->kind].blocks) {
        return "gives an operation the wrong number of blocks";
    }
    int length = snprintf(op->text, sizeof op->text, "%s", syntax[op->kind].name);
    for (int i = 1; i < count; i++) {
        int block;
        if (!parse_number(words[i], 0, SIM_SAVED_BLOCKS - 1, &block)) {
            return "has a block that is not a number from 0 to 9";
        }
        op->blocks[i - 1] = (uint32_t)block;
        length += snprintf(op->text + length, sizeof op->text - (size_t)length, " %d", block);
    }
    return NULL;
}

const char *program_parse(const char *text, struct program *program) {
    char copy[PROGRAM_BYTES];
    if (snprintf(copy, sizeof copy, "%s", text) >= (int)sizeof copy) {
        return "is too long";
    }
    program->length = 0;
    char *rest = NULL;
    for (char *part = strtok_r(copy, ";", &rest); part != NULL; part = strtok_r(NULL, ";", &rest)) {
        char *words[OP_WORDS_MAX];
        int count = split_words(part, words, OP_WORDS_MAX);
        if (count == 0) {
            continue;
        }
        if (count < 0) {
            return "lacks a semicolon between two operations";
        }
        if (program->length == PROGRAM_OPS_MAX) {
            return "has more than 8 operations";
        }
        const char *error = op_parse(words, count, &program->ops[program->length++]);
        if (error != NULL) {
            return error;
        }
    }
    return NULL;
}

static void program_print(const char *option, const struct program *program, FILE *out) {
    fprintf(out, " %s '", option);
    for (int i = 0; i < program->length; i++) {
        fprintf(out, "%s%s", i > 0 ? "; " : "", program->ops[i].text);
    }
    fputc('\'', out);
}

void setup_print(const struct setup *setup, FILE *out) {
    fprintf(out, "--buffers %d", setup->buffers);
    if (setup->failures > 0) {
        fprintf(out, " --failures %d", setup->failures);
    }
    if (setup->unguarded) {
        fputs(" --no-guard", out);
    }
    if (setup->before.length > 0) {
        program_print("--before", &setup->before, out);
    }
    for (int i = 0; i < setup->processes; i++) {
        program_print("--process", &setup->programs[i], out);
    }
}
