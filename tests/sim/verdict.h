// How a test tells the grader its result. The code under test shares the standard output, so the
// grader believes nothing there. Without a grader, a verdict goes nowhere.
#pragma once

// Adds a line to the file that the environment variable LAB_VERDICT names.
void verdict(const char *format, ...) __attribute__((format(printf, 1, 2)));
