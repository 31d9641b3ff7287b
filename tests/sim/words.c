#include "sim/words.h"

#include <string.h>

char *trim(char *text) {
    size_t length = strlen(text);
    while (length > 0 && strchr(WHITE_SPACE, text[length - 1]) != NULL) {
        text[--length] = '\0';
    }
    return text + strspn(text, WHITE_SPACE);
}

int split_words(char *text, char **words, int max) {
    int count = 0;
    char *rest = NULL;
    for (char *word = strtok_r(text, WHITE_SPACE, &rest); word != NULL;
         word = strtok_r(NULL, WHITE_SPACE, &rest)) {
        if (count == max) {
            return -1;
        }
        words[count++] = word;
    }
    return count;
}

bool parse_number(const char *word, int low, int high, int *number) {
    long long value = 0;
    for (const char *digit = word; *digit != '\0'; digit++) {
        if (*digit < '0' || *digit > '9' || value > high) {
            return false;
        }
        value = value * 10 + (*digit - '0');
    }
    if (*word == '\0' || value < low || value > high) {
        return false;
    }
    *number = (int)value;
    return true;
}
