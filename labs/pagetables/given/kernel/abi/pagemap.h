// Printing a process's page table. The call's number leaves room for abi/syscall.h to grow.
#pragma once

#define SYS_pagemap 125 // (pid, or 0 for the caller): the number of its tables
