// Calls page_table_print, and compares its lines with the tree. See calls.h.
#include <stdio.h>
#include <string.h>

#include "core/print.h"
#include "labs/pagetables/calls.h"
#include "mm/page_table_print.h"

#define LINE_BYTES     100
#define STEPS_PER_LINE 1000

#define LINES_RULE                                                                                 \
    TASK_SAYS("prints one line for each entry that is not 0 in the user's half of the tree")

static bool is_printing;
static long lines_printed;

// What is due next: the table's own line, and then, if it is of level 0, those of its entries.
static const struct table *due_table;
static int due_entry; // or -1 for the table's own line

static void describe_table(char *line, const struct table *table) {
    char path[20];
    snprintf(path, sizeof path, "%lu", table->start / GIB);
    if (table->level == 0) {
        snprintf(path, sizeof path, "%lu/%lu", table->start / GIB, table->start % GIB / (2 * MIB));
    }
    snprintf(line, LINE_BYTES, "%s 0x%lx table 0x%lx", path, table->start,
             frame_number(table->entries));
}

static void describe_page(char *line, const struct table *table, int index) {
    static const char *const words[] = {"", "valid", "swapping-out", "swapped", "unmapped"};
    pte_t pte = table->expected[index];
    char rest[40];
    if (state_of(pte) == PAGE_SWAPPED) {
        snprintf(rest, sizeof rest, "%lu", pte >> PTE_NUMBER_SHIFT);
    } else {
        snprintf(rest, sizeof rest, "0x%lx %s %s", frame_number(pte_page(pte)), rights_text(pte),
                 pte & PTE_SHARED ? "shared" : "private");
    }
    snprintf(line, LINE_BYTES, "%lu/%lu/%d 0x%lx %s %s", table->start / GIB,
             table->start % GIB / (2 * MIB), index, table->start + (uintptr_t)index * PAGE_SIZE,
             words[state_of(pte)], rest);
}

// Writes the line that is due, and moves past it. Returns false if no more are due.
static bool take_due_line(char *line) {
    if (due_table == NULL) {
        return false;
    }
    if (due_entry < 0) {
        describe_table(line, due_table);
    } else {
        describe_page(line, due_table, due_entry);
    }

    do {
        due_entry++;
    } while (due_entry < PTES_PER_TABLE && due_table->expected[due_entry] == 0);
    if (due_table->level > 0 || due_entry == PTES_PER_TABLE) {
        due_table = due_table->next;
        due_entry = -1;
    }
    return true;
}

// Leaves one blank between two words, and none at either end.
static void squeeze_blanks(char *line) {
    char *out = line;
    for (const char *in = line; *in != '\0'; in++) {
        bool is_spare = *in == ' ' && (out == line || in[1] == ' ' || in[1] == '\0');
        if (!is_spare) {
            *out = *in;
            out++;
        }
    }
    *out = '\0';
}

static void judge_line(char *line) {
    lines_printed++;
    if (strchr(line, '\n') != NULL) {
        fail_in_call(
            TASK_SAYS("Print each line with one call of print_line, which adds the newline"),
            "line %ld has a newline of its own", lines_printed);
    }
    squeeze_blanks(line);
    char due[LINE_BYTES];
    if (!take_due_line(due)) {
        fail_in_call(LINES_RULE, "line %ld, `%s`, is one too many", lines_printed, line);
    }
    if (strcmp(line, due) != 0) {
        fail_in_call(LINES_RULE, "line %ld is `%s`, and should be `%s`", lines_printed, line, due);
    }
}

// The linker sends the student's calls of print_line here. The formats are the kernel's own.
void __wrap_print_line(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (is_printing) {
        char line[2 * LINE_BYTES];
        format_list(line, sizeof line, format, arguments);
        judge_line(line);
    } else {
        print_list("", format, arguments);
    }
    va_end(arguments);
}

void try_print(void) {
    scenario_tell("page_table_print");
    due_table = first_table()->next;
    due_entry = -1;
    lines_printed = 0;

    long lines_at_most = table_count() + (long)current->resident;
    call_begin(true, steps_for_whole_tree() + lines_at_most * STEPS_PER_LINE, NULL);
    is_printing = true;
    long tables = page_table_print(current->root);
    is_printing = false;
    call_end();

    char due[LINE_BYTES];
    if (take_due_line(due)) {
        scenario_fail(LINES_RULE, "it stops after %ld lines, where `%s` is due", lines_printed,
                      due);
    }
    if (tables != table_count()) {
        scenario_fail(TASK_SAYS("It returns the number of tables, with the root"),
                      "there are %ld, and it returns %ld", table_count(), tables);
    }
}
