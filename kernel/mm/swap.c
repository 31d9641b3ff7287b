#include "mm/swap.h"

#include "abi/device.h"
#include "abi/minix.h"
#include "core/page.h"
#include "lib/math.h"

#define SLOTS_MAX (1UL << 18) // 1 GiB

_Static_assert(PROC_MAX < UINT8_MAX, "a slot counts its references in a byte");

static struct disk *swap_disk;
static uint64_t first_sector;
static uint8_t references[SLOTS_MAX];
static uint64_t rotor; // slots go out in turn, so that a batch of them is one request

void swap_attach(struct disk *disk, uint64_t start, uint64_t blocks) {
    spin_lock(&memory_lock);
    swap_disk = disk;
    first_sector = start * SECTORS_PER_BLOCK;
    memory_stat.swap_pages = min(blocks / (PAGE_SIZE / BLOCK_SIZE), SLOTS_MAX);
    memory_stat.free_swap_pages = memory_stat.swap_pages;
    promise_add_backing(memory_stat.swap_pages);
    spin_unlock(&memory_lock);
}

pte_t swap_take(void) {
    if (memory_stat.free_swap_pages == 0) {
        return 0;
    }
    while (references[rotor] != 0) {
        rotor = (rotor + 1) % memory_stat.swap_pages;
    }
    references[rotor] = 1;
    memory_stat.free_swap_pages--;
    return rotor << PTE_NUMBER_SHIFT | PTE_SWAPPED;
}

void swap_hold(pte_t slot) {
    references[slot >> PTE_NUMBER_SHIFT]++;
}

void swap_drop(pte_t slot) {
    if (--references[slot >> PTE_NUMBER_SHIFT] == 0) {
        memory_stat.free_swap_pages++;
    }
}

static bool transfer(enum request_kind kind, const pte_t *slots, void *const *pages, size_t count) {
    struct transfer transfers[SWAP_BATCH];
    for (size_t i = 0; i < count; i++) {
        transfers[i].request = (struct request){
            .kind = kind,
            .sector = first_sector + (slots[i] >> PTE_NUMBER_SHIFT) * (PAGE_SIZE / SECTOR_SIZE),
            .data = pages[i],
            .bytes = PAGE_SIZE,
        };
    }
    spin_unlock(&memory_lock);
    bool succeeded = disk_transfer(swap_disk, transfers, count);
    spin_lock(&memory_lock);
    return succeeded;
}

bool swap_read(pte_t slot, void *page) {
    memory_stat.pages_swapped_in++;
    return transfer(REQUEST_READ, &slot, &page, 1);
}

bool swap_write(const pte_t *slots, void *const *pages, size_t count) {
    memory_stat.pages_swapped_out += count;
    return transfer(REQUEST_WRITE, slots, pages, count);
}
