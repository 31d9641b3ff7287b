// The system call that prints a process's page table.
#pragma once

#include <stdint.h>

#include "abi/pagemap.h"

long sys_pagemap(const uint64_t *arg);
