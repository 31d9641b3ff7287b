// The input of scanf, which sees one byte ahead, and the numbers in it.
#pragma once

#include <ctype.h>
#include <stdio.h>

#include "conversion.h"

// Reads from the stream or, if that is NULL, from the text.
struct source {
    FILE *stream;
    const char *text;
    long taken;
    long limit; // the input seems to end once so many are taken
};

static inline int look(struct source *source) {
    if (source->taken >= source->limit) {
        return EOF;
    }
    if (source->stream) {
        return ungetc(fgetc(source->stream), source->stream);
    }
    return source->text[source->taken] == '\0' ? EOF : (unsigned char)source->text[source->taken];
}

static inline unsigned char take(struct source *source) {
    int c = source->stream ? fgetc(source->stream) : look(source);
    source->taken++;
    return (unsigned char)c;
}

// Each stores a number in `target`, unless that is NULL. False if the input holds none.
bool __scan_integer(struct source *source, struct type type, void *target);
bool __scan_float(struct source *source, struct type type, void *target);
