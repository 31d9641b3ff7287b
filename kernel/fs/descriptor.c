#include "fs/descriptor.h"

#include "abi/errno.h"
#include "fs/context.h"

struct file *descriptor_file(int fd) {
    return fd >= 0 && fd < OPEN_MAX ? this_context()->files[fd] : NULL;
}

int descriptor_first_free(int least) {
    for (int fd = least; fd < OPEN_MAX; fd++) {
        if (this_context()->files[fd] == NULL) {
            return fd;
        }
    }
    return -EMFILE;
}

void descriptor_set(int fd, struct file *file, bool close_on_exec) {
    this_context()->files[fd] = file;
    this_context()->close_on_exec[fd] = close_on_exec;
}

int descriptor_close(int fd) {
    struct file *file = descriptor_file(fd);
    if (file == NULL) {
        return -EBADF;
    }
    descriptor_set(fd, NULL, false);
    return file_put(file);
}

void descriptors_close_on_exec(void) {
    for (int fd = 0; fd < OPEN_MAX; fd++) {
        if (this_context()->close_on_exec[fd]) {
            descriptor_close(fd);
        }
    }
}
