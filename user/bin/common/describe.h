// Modes, owners, sizes and times as people write them.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>
#include <time.h>

// Returned by value, so that several can stand in one call of printf.
struct label {
    char text[40];
};

struct label mode_label(mode_t mode); // drwxr-xr-x
struct label user_label(uid_t uid);   // the name, or else the number
struct label group_label(gid_t gid);
struct label number_label(uint64_t number);
struct label size_label(uint64_t bytes); // 1.5K, 20M
struct label time_label(time_t time, const char *format);

// These end the program with a message if the text is wrong.

// Applies 644 or u+x,go-w to `mode`, whose file type says what X means.
mode_t mode_argument(const char *text, mode_t mode);

// Reads the options, of which -m is the only one. With it, the umask is cleared.
mode_t mode_for_new_file(void);

// @SECONDS, or YYYY-MM-DD and perhaps HH:MM or HH:MM:SS, in UTC.
time_t time_argument(const char *text);
