// The calls on files: see calls.h.
#pragma once

#define LINUX_FILE_CALLS(X, SAME) SAME(57, close, close) SAME(63, read, read) SAME(64, write, write)
