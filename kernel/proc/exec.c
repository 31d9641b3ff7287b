#include "proc/exec.h"

#include "abi/errno.h"
#include "abi/fcntl.h"
#include "bio/trace.h"
#include "fs/attributes.h"
#include "fs/content.h"
#include "fs/descriptor.h"
#include "fs/namei.h"
#include "lib/string.h"
#include "mm/space.h"
#include "proc/arguments.h"
#include "proc/proc.h"

// A file that is about to run.
struct executable {
    struct text text; // none for a script
    struct minix_inode attributes;
    char start[ELF_HEADERS_MAX + 1]; // its first bytes, and a NUL
};

static bool is_script(const struct executable *file) {
    return file->start[0] == '#' && file->start[1] == '!';
}

static int examine(struct inode *ip, struct executable *file) {
    if (!S_ISREG(ip->disk.mode) || inode_permit(ip, X_OK) < 0) {
        return -EACCES;
    }
    long size = inode_read_kernel(ip, file->start, 0, ELF_HEADERS_MAX);
    if (size < 0) {
        return (int)size;
    }
    file->start[size] = '\0';
    file->attributes = ip->disk;
    if (is_script(file)) {
        return 0;
    }
    if (!elf_parse(file->start, (size_t)size, ip->disk.size, &file->text.program)) {
        return -ENOEXEC;
    }
    return text_open(&file->text, ip);
}

static int open_executable(const char *path, struct executable *file) {
    struct inode *ip;
    file->text.inode = NULL;
    int error = namei_locked(path, FOLLOW, &ip);
    if (error == 0) {
        error = examine(ip, file);
        iunlock_put(ip);
    }
    return error;
}

static bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\r';
}

static char *skip_blanks(char *at) {
    while (is_blank(*at)) {
        at++;
    }
    return at;
}

// Splits "#! interpreter option" in place. The option is the rest of the line, and may be empty.
static char *split_first_line(char *line, char **option) {
    char *end = line;
    while (*end != '\0' && *end != '\n') {
        end++;
    }
    while (is_blank(end[-1])) {
        end--;
    }
    *end = '\0';
    char *interpreter = skip_blanks(line + 2);
    end = interpreter;
    while (*end != '\0' && !is_blank(*end)) {
        end++;
    }
    *option = skip_blanks(end);
    *end = '\0';
    return interpreter;
}

// Swaps the script for its interpreter, whose arguments begin "interpreter [option] script".
// The script's own setuid bit counts for nothing.
static int open_interpreter(const char *path, struct executable *file,
                            struct arguments *arguments) {
    char *option;
    const char *name = split_first_line(file->start, &option);
    if (*name == '\0') {
        return -ENOEXEC;
    }
    char interpreter[PATH_MAX];
    string_copy(interpreter, name, sizeof interpreter);
    int error = arguments_add(arguments, interpreter);
    if (error == 0 && *option != '\0') {
        error = arguments_add(arguments, option);
    }
    if (error == 0) {
        error = arguments_add(arguments, path);
    }
    if (error == 0) {
        error = open_executable(interpreter, file);
    }
    return error == 0 && is_script(file) ? -ENOEXEC : error;
}

static void take_identity(const char *path, const struct minix_inode *attributes) {
    struct proc *self = this_proc();
    const char *name = path;
    for (const char *at = path; *at != '\0'; at++) {
        name = *at == '/' ? at + 1 : name;
    }
    spin_lock(&proc_lock);
    string_copy(self->task->name, name, sizeof self->task->name);
    if (attributes->mode & S_ISUID) {
        self->task->ids.user.effective = attributes->uid;
    }
    if (attributes->mode & S_ISGID) {
        self->task->ids.group.effective = attributes->gid;
    }
    self->task->ids.user.saved = self->task->ids.user.effective;
    self->task->ids.group.saved = self->task->ids.group.effective;
    spin_unlock(&proc_lock);
    trace_process(self->task->pid, self->task->name);
}

// No page of the program is read here: each comes in at its first use.
static long become(const char *path, struct executable *file, struct arguments *arguments) {
    struct proc *self = this_proc();
    int error = space_replace(this_space(), &file->text);
    if (error < 0) {
        return error;
    }
    // The old program is gone, so a failure from here on can only kill the process.
    memset(&self->user, 0, sizeof self->user);
    self->user.registers.pc = file->text.program.entry;
    descriptors_close_on_exec();
    signal_forget_handlers();
    take_identity(path, &file->attributes);
    if (arguments_push(arguments, space_stack_top(this_space()), &self->user.registers) < 0) {
        signal_force(self->task, SIGKILL);
    }
    return (long)arguments->argument_count;
}

static long finish(const char *path, struct executable *file, struct arguments *arguments,
                   int error) {
    long result = error != 0 ? error : become(path, file, arguments);
    arguments_free(arguments);
    text_close(&file->text);
    return result;
}

long exec_user(const char *path, uintptr_t argv, uintptr_t envp) {
    struct executable file;
    struct arguments arguments = {0};
    int error = open_executable(path, &file);
    bool script = error == 0 && is_script(&file);
    if (script) {
        error = open_interpreter(path, &file, &arguments);
    }
    if (error == 0) {
        error = arguments_add_array(&arguments, argv, script ? 1 : 0);
    }
    if (error == 0 && arguments.count == 0) {
        error = arguments_add(&arguments, ""); // programs trust argv[0] to be there
    }
    arguments.argument_count = arguments.count;
    if (error == 0) {
        error = arguments_add_array(&arguments, envp, 0);
    }
    return finish(path, &file, &arguments, error);
}

long exec_kernel(const char *path, const char *const *argv) {
    struct executable file;
    struct arguments arguments = {0};
    int error = open_executable(path, &file);
    if (error == 0 && is_script(&file)) {
        error = -ENOEXEC;
    }
    for (; error == 0 && *argv != NULL; argv++) {
        error = arguments_add(&arguments, *argv);
    }
    arguments.argument_count = arguments.count;
    return finish(path, &file, &arguments, error);
}
