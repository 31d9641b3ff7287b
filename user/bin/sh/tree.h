// The tree that the parser makes of a command.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// A word is a list of parts: a"$b"$(c) has three.
struct part {
    enum { PART_TEXT, PART_PARAMETER, PART_LENGTH, PART_COMMAND, PART_ARITHMETIC } kind;
    bool quoted;
    const char *text;     // the text itself, or the parameter's name
    char operation;       // one of - = ? + # % in ${name-operand}, or 0
    bool colon;           // as in ${name:-operand}: an empty value counts as none
    bool longest;         // ## or %%
    struct part *operand; // of that operation, or the arithmetic expression
    struct node *command;
    struct part *next;
};

struct word {
    const char *name; // if the word is an assignment, of which `parts` is the value
    struct part *parts;
    struct word *next;
};

enum redirect_kind {
    REDIRECT_READ,
    REDIRECT_WRITE,
    REDIRECT_CLOBBER, // >|
    REDIRECT_APPEND,
    REDIRECT_UPDATE,   // <>
    REDIRECT_COPY,     // <& and >&
    REDIRECT_DOCUMENT, // <<
};

struct redirect {
    enum redirect_kind kind;
    int fd;
    struct part *target; // for a here-document, its end marker until its text has been read
    bool strip_tabs;     // <<-
    struct redirect *next;
    struct redirect *next_unread; // here-documents whose text begins after this line
};

// What each kind uses. A list of nodes is linked through `next`, and NULL is the empty command.
enum node_kind {
    NODE_SIMPLE,     // assignments words
    NODE_SEQUENCE,   // the list `body`
    NODE_PIPELINE,   // the list `body`
    NODE_CHAIN,      // the list `body`: a pipeline, and then NODE_AND and NODE_OR
    NODE_AND,        // && body
    NODE_OR,         // || body
    NODE_NOT,        // ! body
    NODE_BACKGROUND, // body &
    NODE_SUBSHELL,   // ( body )
    NODE_GROUP,      // { body; }
    NODE_IF,         // if test; then body; else otherwise; fi
    NODE_WHILE,      // while test; do body; done
    NODE_UNTIL,      // until test; do body; done
    NODE_FOR,        // for name in words; do body; done
    NODE_CASE,       // case words in, and the list `body` of NODE_CHOICE
    NODE_CHOICE,     // words) body;;
    NODE_FUNCTION,   // name() body
};

struct node {
    enum node_kind kind;
    int line;
    const char *name;
    struct word *assignments;
    struct word *words;
    struct redirect *redirects;
    struct node *test;
    struct node *body;
    struct node *otherwise;
    struct tree *tree; // that the node belongs to
    struct node *next;
};

// Owns the memory of all its nodes. Whoever runs it holds a reference, and so does each function
// that it has defined.
struct tree {
    struct node *root;
    struct piece *pieces;
    int references;
};

struct tree *tree_new(void);
void *tree_allocate(struct tree *tree, size_t size); // zeroed
char *tree_copy(struct tree *tree, const char *bytes, size_t size);
void tree_release(struct tree *tree);

// The text of a word that has no quotes and nothing to substitute, or else NULL.
const char *plain_text(const struct part *parts);
