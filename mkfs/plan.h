// Working out what a copy into an image must do, and what that takes, before anything is changed.
#pragma once

#include "tree.h"

// The most that a copy holds at any moment, beyond what the image holds before it.
struct need {
    int64_t zones;
    int64_t inodes;
};

// Sets the plan in each node under `top`, whose `number` is a directory of the image. False if some
// cannot be stored; it names them all.
bool plan_copy(struct image *image, struct node *top, const struct options *options,
               struct need *need);
