// The limits by which xv6 programs size their work.
#pragma once

// These hold here.
#define MAXPATH   128 // with the NUL
#define MAXARG    32  // with the NULL
#define USERSTACK 256 // pages
#define NOFILE    1024
#define NPROC     128
#define NCPU      8
#define ROOTDEV   1

// These limit nothing here. They keep xv6's values, so that programs do the same amount of work.
#define MAXOPBLOCKS 10
#define NBUF        30
#define NINODE      50
#define NFILE       100
#define FSSIZE      2000
