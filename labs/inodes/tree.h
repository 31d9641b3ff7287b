// The files that the tests of namei, link and unlink use, and ways to draw them. tree.c lists them.
#pragma once

#include "labs/inodes/model.h"

// Two ordinary users. Their ids are the same in the low 8 bits.
#define ANN 5
#define BOB 261

// Makes the files, on three disks, and gives the running process the root "/".
void make_tree(void);

// Returns the file that was first given this path.
struct model_file *file_at(const char *path);

// A file that has not been freed, and a directory that has not been.
struct model_file *draw_file(void);
struct model_file *draw_directory(void);

// Usually one of the directory's names, and sometimes one that it lacks.
const char *draw_name(const struct model_file *dir);

// Sometimes the superuser.
uid_t draw_user(void);
