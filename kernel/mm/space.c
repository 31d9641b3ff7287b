#include "mm/space.h"

#include "abi/errno.h"
#include "arch/hart.h"
#include "arch/sbi.h"
#include "core/page.h"
#include "lib/math.h"
#include "lib/string.h"
#include "mm/swap.h"

#define STACK_PAGES_PROMISED 8 // further pages are found as the stack grows

struct space spaces[PROC_MAX];
struct loaded_space loaded_spaces[HART_MAX];
static uint64_t last_version;

void space_init(void) {
    for (int i = 0; i < PROC_MAX; i++) {
        spaces[i].root = table_new_root();
    }
}

struct region *space_region(struct space *space, uintptr_t address) {
    for (struct region *at = space->regions; at < space->regions + REGION_COUNT; at++) {
        if (address >= at->start && address < at->end) {
            return at;
        }
    }
    return NULL;
}

void space_changed(struct space *space) {
    __atomic_store_n(&space->version, ++last_version, __ATOMIC_RELEASE);
}

// With the fence in space_load: either that hart sees the new entries, or this one sees it.
void space_revoke(struct space *space) {
    space_changed(space);
    fence(rw, rw);
    for (int i = 0; i < HART_MAX; i++) {
        if (i != this_hart()->number &&
            __atomic_load_n(&loaded_spaces[i].space, __ATOMIC_RELAXED) == space) {
            sbi_flush_tlb(processors[i].hart.id);
        }
    }
}

void space_load(struct space *space) {
    struct loaded_space *loaded = &loaded_spaces[this_hart()->number];
    __atomic_store_n(&loaded->space, space, __ATOMIC_RELAXED);
    fence(rw, rw);
    loaded->version = __atomic_load_n(&space->version, __ATOMIC_ACQUIRE);
    csr_write(satp, SATP_SV39 | kernel_to_physical(space->root) / PAGE_SIZE);
    flush_tlb();
    flush_instruction_cache();
}

static bool set_promise(struct space *space, uint64_t pages, enum need need) {
    if (pages < space->promised) {
        promise_return(space->promised - pages);
    } else if (!promise_take(pages - space->promised, need)) {
        return false;
    }
    space->promised = pages;
    return true;
}

bool space_add_private(struct space *space) {
    if (!set_promise(space, max(space->promised, space->private_pages + 1), NEED_VITAL)) {
        return false;
    }
    space->private_pages++;
    return true;
}

void space_unmap(struct space *space, uintptr_t start, uintptr_t end) {
    pte_t *pte;
    for (uintptr_t at = start; (pte = table_next(space->root, &at, end)) != NULL; at += PAGE_SIZE) {
        space->private_pages -= pte_is_private(*pte);
        if (pte_is_swapped(*pte)) {
            swap_drop(*pte);
        } else {
            page_drop(pte_page(*pte));
            space->resident--;
        }
        *pte = 0;
    }
    space_changed(space);
}

static void unmap_all(struct space *space) {
    for (struct region *at = space->regions; at < space->regions + REGION_COUNT; at++) {
        space_unmap(space, at->start, at->end);
        *at = (struct region){0};
    }
}

void space_clear(struct space *space) {
    spin_lock(&memory_lock);
    unmap_all(space);
    table_prune(space->root, 0, USER_END);
    set_promise(space, 0, NEED_VITAL);
    spin_unlock(&memory_lock);
    text_close(&space->text);
}

static struct region region_of(const struct elf_segment *segment) {
    return (struct region){
        .start = round_down(segment->address, PAGE_SIZE),
        .end = round_up(segment->address + segment->memory_size, PAGE_SIZE),
        .rights = PTE_READ | (segment->writable ? PTE_WRITE : 0) |
                  (segment->executable ? PTE_EXECUTE : 0),
    };
}

// What a program is promised besides its heap: all that cannot be read from its file again.
static uint64_t starting_promise(const struct elf_program *program) {
    uint64_t pages = STACK_PAGES_PROMISED;
    for (int i = 0; i < program->segment_count; i++) {
        struct region region = region_of(&program->segments[i]);
        pages += region.rights & PTE_WRITE ? (region.end - region.start) / PAGE_SIZE : 0;
    }
    return pages;
}

static void lay_out(struct space *space, const struct elf_program *program) {
    for (int i = 0; i < program->segment_count; i++) {
        space->regions[i] = region_of(&program->segments[i]);
    }
    uintptr_t bottom = space->regions[program->segment_count - 1].end + PAGE_SIZE;
    space->brk = bottom + USER_STACK_PAGES * PAGE_SIZE;
    space->regions[REGION_STACK] = (struct region){bottom, space->brk, PTE_READ | PTE_WRITE, 0};
    space->regions[REGION_HEAP] = (struct region){space->brk, space->brk, PTE_READ | PTE_WRITE, 0};
}

int space_replace(struct space *space, const struct text *text) {
    spin_lock(&memory_lock);
    bool backed = set_promise(space, starting_promise(&text->program), NEED_REFUSABLE);
    if (backed) {
        unmap_all(space);
        table_prune(space->root, 0, USER_END);
        lay_out(space, &text->program);
    }
    spin_unlock(&memory_lock);
    if (!backed) {
        return -ENOMEM;
    }
    text_close(&space->text);
    text_copy(&space->text, text);
    return 0;
}

static void share_entry(struct space *child, pte_t *to, pte_t *from) {
    pte_recall(from);
    if (pte_is_swapped(*from)) {
        swap_hold(*from);
    } else {
        *from &= pte_is_private(*from) ? ~PTE_WRITE : ~0UL;
        page_hold(pte_page(*from));
        child->resident++;
    }
    child->private_pages += pte_is_private(*from);
    *to = *from;
}

static bool share_region(struct space *child, struct space *parent, const struct region *region) {
    pte_t *from;
    for (uintptr_t at = region->start; (from = table_next(parent->root, &at, region->end)) != NULL;
         at += PAGE_SIZE) {
        pte_t *to = table_make(child->root, at);
        if (to == NULL) {
            return false;
        }
        if (*from != 0) { // the swapper may have taken a page of text while we slept
            share_entry(child, to, from);
        }
    }
    return true;
}

int space_copy(struct space *child, struct space *parent) {
    spin_lock(&memory_lock);
    bool copied = set_promise(child, parent->promised, NEED_REFUSABLE);
    for (int i = 0; i < REGION_COUNT && copied; i++) {
        child->regions[i] = parent->regions[i];
        copied = share_region(child, parent, &parent->regions[i]);
    }
    space_changed(parent);
    space_changed(child);
    spin_unlock(&memory_lock);
    if (!copied) {
        space_clear(child);
        return -ENOMEM;
    }
    child->brk = parent->brk;
    text_copy(&child->text, &parent->text);
    return 0;
}

static bool resize_heap(struct space *space, uintptr_t end, int flags) {
    struct region *heap = &space->regions[REGION_HEAP];
    uint64_t promise = space->promised;
    if (end < heap->end) {
        space_unmap(space, end, heap->end);
        table_prune(space->root, end, USER_HEAP_END);
        promise = starting_promise(&space->text.program) + (end - heap->start) / PAGE_SIZE;
        promise = max(space->private_pages, min(space->promised, promise));
    } else if (!(flags & SBRK_NORESERVE)) {
        promise += (end - heap->end) / PAGE_SIZE;
    }
    if (!set_promise(space, promise, NEED_REFUSABLE)) {
        return false;
    }
    heap->end = end;
    return true;
}

long space_move_break(struct space *space, int64_t increment, int flags) {
    uintptr_t old = space->brk;
    if (increment < (int64_t)(space->regions[REGION_HEAP].start - old)) {
        return -EINVAL;
    }
    if (increment > (int64_t)(USER_HEAP_END - old)) {
        return -ENOMEM;
    }
    spin_lock(&memory_lock);
    bool resized = resize_heap(space, round_up(old + (uint64_t)increment, PAGE_SIZE), flags);
    spin_unlock(&memory_lock);
    if (!resized) {
        return -ENOMEM;
    }
    space->brk += (uint64_t)increment;
    return (long)old;
}
