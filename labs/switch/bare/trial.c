// Calling a function of context.S, and saying what it did wrong. See trial.h.
#include "labs/switch/bare/trial.h"

#include "arch/context.h"
#include "arch/layout.h"
#include "arch/riscv.h"
#include "lib/math.h"
#include "lib/string.h"

#define INSTRUCTIONS_MAX   100000
#define CAUSE_FETCH_ACCESS 1
#define TRAP_FRAME_BYTE    0x55
#define NAME_BYTES         64

// The arena begins with the two stacks, and the objects lie in the rest.
#define STACKS      2
#define STACK_WORDS 256
#define OBJECTS_MAX 2

#define OTHER_MEMORY TASK_SAYS("Write to no memory but the structure that you are asked to fill")

// bare.ld and hart.S define these.
extern const char context_start[], context_end[], panic[];

struct hart_state before, after;

static const char *function_name;
static uint64_t arena_before[ARENA_WORDS];
static uint64_t stack_pointers[STACKS]; // 0 for a stack that this trial does not have
static const struct object *objects[OBJECTS_MAX];
static int object_count;
static uint64_t interrupted_at; // 0 if no interrupt has come

static const char *const register_names[32] = {
    "pc", "ra", "sp", "gp", "tp",  "t0",  "t1", "t2", "s0", "s1", "a0",
    "a1", "a2", "a3", "a4", "a5",  "a6",  "a7", "s2", "s3", "s4", "s5",
    "s6", "s7", "s8", "s9", "s10", "s11", "t3", "t4", "t5", "t6",
};

// Setting a trial up.

static uint64_t draw_value(bool edges) {
    static const uint64_t values[] = {
        0,
        1,
        UINT64_MAX,
        1UL << 31,
        1UL << 32,
        1UL << 63,          // as a double, minus zero
        0x7ff0000000000001, // as a double, a NaN that any arithmetic would change
    };
    if (edges && machine_draw() % 3 == 0) {
        return values[machine_draw() % ARRAY_LENGTH(values)];
    }
    return machine_draw();
}

uint64_t trial_destination(void) {
    // Instructions may be two bytes long. The addresses from here up are not mapped.
    return 0xffffffd000000000 + machine_draw() % (1UL << 32) * 2;
}

uint64_t trial_stack(int stack) {
    size_t word = STACK_WORDS * stack + STACK_WORDS / 2 + machine_draw() % (STACK_WORDS / 4);
    stack_pointers[stack] = round_down(machine_address(&arena[word]), STACK_ALIGNMENT);
    return stack_pointers[stack];
}

void trial_begin(const char *name, const void *function, bool edges) {
    function_name = name;
    object_count = 0;
    interrupted_at = 0;
    memset(stack_pointers, 0, sizeof stack_pointers);

    for (int i = 0; i < ARENA_WORDS; i++) {
        arena[i] = draw_value(edges);
    }
    for (int i = 0; i < 32; i++) {
        before.x[i] = draw_value(edges);
        before.f[i] = draw_value(edges);
    }
    before.x[PC] = machine_address(function);
    before.x[RA] = trial_destination();
    before.x[SP] = trial_stack(0);
    before.scratch = machine_draw();
    before.status = STATUS_SUPERVISOR | (machine_draw() & SSTATUS_SIE);

    // fcsr has 8 bits.
    before.fcsr = edges ? draw_value(edges) % 256 : 1 + machine_draw() % 255;
}

static int length_of(const struct object *object) {
    if (object->kind == KERNEL_CONTEXT) {
        return sizeof(struct kernel_context) / sizeof(uint64_t);
    }
    return sizeof(struct float_registers) / sizeof(uint64_t);
}

// A second object lies before or after the first, with a gap between them.
void trial_pass(struct object *object) {
    if (object_count == 0) {
        object->words = &arena[ARENA_WORDS - STACK_WORDS + machine_draw() % 64];
    } else if (machine_draw() % 2 == 0) {
        object->words = objects[0]->words + 64 + machine_draw() % 64;
    } else {
        object->words = objects[0]->words - 64 - machine_draw() % 64;
    }
    before.x[A0 + object_count] = machine_address(object->words);
    objects[object_count] = object;
    object_count++;
}

// Saying what went wrong.

// Fails the test. The message has the rule that was broken, unless that is NULL.
static _Noreturn PRINTF_LIKE(2) void fail(const char *rule, const char *format, ...) {
    char found[300];
    va_list arguments;
    va_start(arguments, format);
    format_list(found, sizeof found, format, arguments);
    va_end(arguments);

    // run.py puts the function and the line in place of an address in braces.
    char interrupt[NAME_BYTES] = "";
    if (interrupted_at != 0) {
        format_string(interrupt, sizeof interrupt, "; an interrupt came just before {%lx}",
                      interrupted_at - KERNEL_OFFSET);
    }
    if (rule == NULL) {
        machine_finish("FAILED: %s%s\n", found, interrupt);
    }
    machine_finish("FAILED: the task says \"%s\", but %s%s\n", rule, found, interrupt);
}

static void name_float(char *name, int number) {
    if (number == 32) {
        string_copy(name, "fcsr", NAME_BYTES);
    } else {
        format_string(name, NAME_BYTES, "f%d", number);
    }
}

static void name_member(char *name, const struct object *object, int index) {
    char member[NAME_BYTES];
    if (object->kind == FLOAT_REGISTERS && index == 32) {
        string_copy(member, "fcsr", sizeof member);
    } else if (object->kind == FLOAT_REGISTERS) {
        format_string(member, sizeof member, "f[%d]", index);
    } else if (index < 2) {
        string_copy(member, register_names[RA + index], sizeof member);
    } else {
        format_string(member, sizeof member, "s[%d]", index - 2);
    }
    format_string(name, NAME_BYTES, "%s->%s (at offset %d)", object->name, member, 8 * index);
}

static uint64_t float_of(const struct hart_state *state, int number) {
    return number == 32 ? state->fcsr : state->f[number];
}

static uint64_t value_before(const uint64_t *word) {
    return arena_before[word - arena];
}

// Names the register or the member that had this value at the call. Returns false if none did.
static bool find_origin(char *name, uint64_t value) {
    for (int number = RA; number < 32; number++) {
        if (before.x[number] == value) {
            string_copy(name, register_names[number], NAME_BYTES);
            return true;
        }
    }
    for (int number = 0; number <= 32; number++) {
        if (float_of(&before, number) == value) {
            name_float(name, number);
            return true;
        }
    }
    for (int i = 0; i < object_count; i++) {
        for (int index = 0; index < length_of(objects[i]); index++) {
            if (value_before(&objects[i]->words[index]) == value) {
                name_member(name, objects[i], index);
                return true;
            }
        }
    }
    return false;
}

static bool is_under_test(uint64_t address) {
    return address >= machine_address(context_start) && address <= machine_address(context_end);
}

// A value such as 0 could have come from anywhere, so it is given as a number.
static void name_value(char *name, uint64_t value) {
    char origin[NAME_BYTES];
    if (value > 1 && find_origin(origin, value)) {
        format_string(name, NAME_BYTES, "the value from %s", origin);
    } else if (value == TRAP_FRAME_BYTE * 0x0101010101010101UL) {
        string_copy(name, "what an interrupt has pushed below sp", NAME_BYTES);
    } else if (is_under_test(value)) {
        string_copy(name, "an address in context.S", NAME_BYTES);
    } else {
        format_string(name, NAME_BYTES, "0x%lx", value);
    }
}

// `old` is what the place held at the call, and `found` what it holds now.
static _Noreturn void fail_value(const char *rule, const char *place, uint64_t old, uint64_t found,
                                 uint64_t expected) {
    char should[NAME_BYTES] = "the value that it had";
    char is[NAME_BYTES];
    if (expected != old) {
        name_value(should, expected);
    }
    name_value(is, found);
    if (found == old) {
        fail(rule, "after %s, %s has not changed: it should hold %s", function_name, place, should);
    }
    if ((uint32_t)found == (uint32_t)expected) {
        fail(rule, "after %s, %s has only the low 32 bits of %s", function_name, place, should);
    }
    fail(rule, "after %s, %s holds %s, and should hold %s", function_name, place, is, should);
}

// Running a trial.

// Does to the stack what an interrupt does in the kernel.
static void push_trap_frame(void) {
    uint64_t sp = after.x[SP];
    for (int stack = 0; stack < STACKS; stack++) {
        uint64_t bottom = machine_address(&arena[STACK_WORDS * stack]);
        if (sp >= bottom + REGISTERS_SIZE && sp <= stack_pointers[stack]) {
            memset((void *)(sp - KERNEL_OFFSET - REGISTERS_SIZE), TRAP_FRAME_BYTE, REGISTERS_SIZE);
            return;
        }
    }
    char value[NAME_BYTES];
    name_value(value, sp);
    fail(TASK_SAYS("sp must always point into a stack, with nothing that is still needed below it"),
         "for a moment in %s, sp holds %s", function_name, value);
}

// A stub's message begins with its own name.
static _Noreturn void fail_for_panic(void) {
    uint64_t address = after.x[A0];
    const char *message = "it panics";
    if (address >= machine_address(context_end) && address < machine_address(arena)) {
        message = (const char *)(address - KERNEL_OFFSET);
    }
    if (memcmp(message, function_name, strlen(function_name)) == 0) {
        fail(NULL, "%s", message);
    }
    fail(NULL, "%s seems to run on into the next function (is its last jump or ret missing?): %s",
         function_name, message);
}

static _Noreturn void fail_for_trap(struct trap trap) {
    uint64_t pc = after.x[PC] - KERNEL_OFFSET;
    if (pc == (uint64_t)panic) {
        fail_for_panic();
    }
    if (pc == (uint64_t)context_end) {
        fail(NULL, "%s runs past the end of the file: is its ret missing?", function_name);
    }
    switch (trap.cause) {
    case CAUSE_TIMER:
        fail(NULL, "%s should end, but runs on and on, in {%lx}", function_name, pc);
    case CAUSE_LOAD_ACCESS:
    case CAUSE_LOAD_FAULT:
    case CAUSE_MISALIGNED_LOAD:
        fail(NULL,
             "%s loads from the bad address 0x%lx, in {%lx}: what is in the register in "
             "brackets?",
             function_name, trap.address, pc);
    case CAUSE_STORE_ACCESS:
    case CAUSE_STORE_FAULT:
    case CAUSE_MISALIGNED_STORE:
        fail(OTHER_MEMORY, "%s stores to the address 0x%lx, in {%lx}", function_name, trap.address,
             pc);
    default:
        break;
    }
    if (trap.cause == CAUSE_ILLEGAL_INSTRUCTION && !(before.status & SSTATUS_FS_ON)) {
        fail(
            TASK_SAYS("Floating point may be turned off in steps 1 and 2, so use none of it there"),
            "%s comes to an instruction that is illegal then, in {%lx}", function_name, pc);
    }
    fail(NULL, "%s causes a trap (cause %lu), in {%lx}", function_name, trap.cause, pc);
}

bool trial_run(int interrupt) {
    memcpy(arena_before, arena, sizeof arena);
    after = before;
    struct trap trap = machine_run(&after, interrupt != 0 ? interrupt : INSTRUCTIONS_MAX);
    if (interrupt != 0 && trap.cause == CAUSE_TIMER) {
        if (is_under_test(after.x[PC])) {
            interrupted_at = after.x[PC];
            push_trap_frame();
        }
        trap = machine_run(&after, INSTRUCTIONS_MAX);
    }

    // The function has ended if it has gone to where there is no code.
    if (trap.cause != CAUSE_FETCH_FAULT && trap.cause != CAUSE_FETCH_ACCESS) {
        fail_for_trap(trap);
    }
    return interrupted_at != 0;
}

// Judging a trial.

void expect_register(int number, uint64_t value, const char *rule) {
    if (after.x[number] == value) {
        return;
    }
    if (number != PC) {
        fail_value(rule, register_names[number], before.x[number], after.x[number], value);
    }

    // A jump clears the lowest bit of its address.
    char is[NAME_BYTES];
    char should[NAME_BYTES];
    bool was_odd = find_origin(is, after.x[PC] + 1);
    name_value(is, was_odd ? after.x[PC] + 1 : after.x[PC]);
    name_value(should, value);
    fail(rule,
         "%s jumps to %s, and should jump to %s (if it lacks its last jump or ret, it has run "
         "on into the next function)",
         function_name, is, should);
}

void expect_float(int number, uint64_t value, const char *rule) {
    if (float_of(&after, number) != value) {
        char name[NAME_BYTES];
        name_float(name, number);
        fail_value(rule, name, float_of(&before, number), float_of(&after, number), value);
    }
}

void expect_member(const struct object *object, int index, uint64_t value, const char *rule) {
    const uint64_t *word = &object->words[index];
    if (*word != value) {
        char name[NAME_BYTES];
        name_member(name, object, index);
        fail_value(rule, name, value_before(word), *word, value);
    }
}

// Fails unless the function had the right to change this word of the arena.
static void judge_store(const uint64_t *word) {
    char value[NAME_BYTES];
    name_value(value, *word);

    size_t stack = (size_t)(word - arena) / STACK_WORDS;
    if (stack < STACKS) {
        if (machine_address(word) >= stack_pointers[stack]) {
            fail(OTHER_MEMORY, "%s stores %s on a stack, at or above its sp", function_name, value);
        }
        return;
    }
    for (int i = 0; i < object_count; i++) {
        long index = word - objects[i]->words;
        if (objects[i]->is_filled && index >= 0 && index < length_of(objects[i])) {
            return;
        }
    }
    for (int i = 0; i < object_count; i++) {
        long index = word - objects[i]->words;
        if (index >= -16 && index < length_of(objects[i]) + 16) {
            fail(OTHER_MEMORY, "%s stores %s at offset %ld of *%s, which is %d bytes long",
                 function_name, value, 8 * index, objects[i]->name, 8 * length_of(objects[i]));
        }
    }
    fail(OTHER_MEMORY, "%s stores %s far from any structure", function_name, value);
}

void expect_no_other_change(void) {
    for (int i = 0; i < ARENA_WORDS; i++) {
        if (arena[i] != arena_before[i]) {
            judge_store(&arena[i]);
        }
    }
    const char *rule = TASK_SAYS("Change no control register but fcsr");
    if ((after.status ^ before.status) & (SSTATUS_SIE | SSTATUS_FS_ON)) {
        fail(rule, "%s changes sstatus", function_name);
    }
    if (after.scratch != before.scratch) {
        fail(rule, "%s changes sscratch", function_name);
    }
}
