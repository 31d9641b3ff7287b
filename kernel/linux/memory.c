// Linux's calls on memory.
#include "abi/errno.h"
#include "fs/descriptor.h"
#include "linux/calls.h"
#include "linux/process_abi.h"
#include "mm/map.h"
#include "mm/tlb.h"

// It fails by returning the break unmoved.
long linux_brk(const uint64_t *arg) {
    if (arg[0] >= this_space()->heap_start) {
        map_move_break((int64_t)(arg[0] - this_space()->brk), 0);
    }
    return (long)this_space()->brk;
}

// The flags that are neither refused nor Fugue's are only hints.
long linux_mmap(const uint64_t *arg) {
    int flags = (int)arg[3];
    if (flags & (LINUX_MAP_LOCKED | LINUX_MAP_HUGETLB | LINUX_MAP_SYNC)) {
        return -EOPNOTSUPP;
    }
    if ((flags & LINUX_MAP_SHARED_VALIDATE) == LINUX_MAP_SHARED_VALIDATE) {
        flags &= ~MAP_PRIVATE;
    }
    return map_new(arg[0], arg[1], (int)arg[2], flags, descriptor_file((int)arg[4]), (off_t)arg[5]);
}

// With PROT_GROWSDOWN, the range reaches to the bottom of the stack.
long linux_mprotect(const uint64_t *arg) {
    uintptr_t start = arg[0];
    const struct region *below;
    while ((arg[2] & LINUX_PROT_GROWSDOWN) &&
           (below = region_find(&this_space()->regions, start - 1)) != NULL) {
        start = below->start;
    }
    return map_protect(start, arg[1] + (arg[0] - start), (int)arg[2] & ~LINUX_PROT_GROWSDOWN);
}

long linux_mremap(const uint64_t *arg) {
    return (int)arg[3] & ~LINUX_MREMAP_MAYMOVE
               ? -EINVAL
               : map_resize(arg[0], arg[1], arg[2], (int)arg[3] != 0);
}

// The advice before MADV_DONTNEED, and MADV_FREE, may be ignored. The rest must be obeyed or
// refused.
long linux_madvise(const uint64_t *arg) {
    unsigned advice = (unsigned)arg[2];
    if (advice == LINUX_MADV_DONTNEED) {
        return map_discard(arg[0], arg[1]);
    }
    return arg[0] % PAGE_SIZE == 0 && (advice < LINUX_MADV_DONTNEED || advice == LINUX_MADV_FREE)
               ? 0
               : -EINVAL;
}

long linux_riscv_flush_icache(const uint64_t *arg) {
    spin_lock(&memory_lock);
    tlb_new_text(this_space());
    spin_unlock(&memory_lock);
    return 0;
}
