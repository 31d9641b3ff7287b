// Messages of the image tools.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// Each tool defines its own name.
extern const char tool_name[];

// Prints "tool: subject: message" on standard error. Returns false, for `return report(...)`.
bool report(const char *subject, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Reports what errno says.
bool report_errno(const char *subject);

// Copies `text` to `out`, cut to fit, with control characters as \ooo so that a name from an image
// cannot drive the terminal. Returns `out`.
const char *printable(const char *text, char *out, size_t size);

// Like realloc for `count` items, but ends the tool if memory runs out. That is as safe for the
// image as a power cut.
void *resize(void *memory, size_t count, size_t size);

// Like calloc, and ends the tool as resize does.
void *allocate(size_t count, size_t size);

// Like strdup, and ends the tool as resize does.
char *copy_text(const char *text);
