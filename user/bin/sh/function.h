// Shell functions.
#pragma once

#include "../common/text.h"
#include "tree.h"

void function_define(const struct node *definition);
void function_remove(const char *name);

// The NODE_FUNCTION, or NULL.
const struct node *function_find(const char *name);
void function_names(struct strings *names);

int function_call(const struct node *definition, char **argv);
