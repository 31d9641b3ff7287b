#include "mm/census.h"

#include "mm/stealer.h"
#include "mm/tlb.h"

#define WANTED 128 // pages at a time

static struct holding holdings[PROC_MAX];
static struct sighting *sightings;
static bool *chosen; // by frame

void census_init(void) {
    size_t frames = boot_pages();
    sightings = boot_alloc(frames * sizeof *sightings);
    chosen = boot_alloc(frames * sizeof *chosen);
    stealer_init(frames);
}

bool census_covers(pte_t pte) {
    return (pte & (PTE_VALID | PTE_BORROWED)) == PTE_VALID && !page_is_shared(pte_page(pte));
}

bool census_chose(pte_t pte) {
    return !(pte & PTE_ACCESSED) && chosen[page_number(pte_page(pte))];
}

// Returns how many pages it found.
static size_t survey(struct space *space, struct sighting *pages) {
    size_t count = 0;
    pte_t *pte;
    for (uintptr_t at = 0; (pte = table_next(space->root, &at, USER_END)) != NULL;
         at += PAGE_SIZE) {
        if (census_covers(*pte)) {
            pages[count++] = (struct sighting){
                .frame = (uint32_t)page_number(pte_page(*pte)),
                .used = (*pte & PTE_ACCESSED) != 0,
                .pinned = space_is_pinned(space, at),
            };
            *pte &= ~PTE_ACCESSED;
        }
    }
    tlb_revoke(space); // a hart sets the bit only when it loads the entry into its TLB
    return count;
}

void census_take(uint64_t now) {
    size_t count = 0;
    struct sighting *end = sightings;
    for (const struct task *task = tasks; task < tasks + PROC_MAX; task++) {
        if (spaces[task->slot].regions != NULL) {
            uint64_t ran = (uint64_t)(task->times.tms_utime + task->times.tms_stime);
            size_t found = survey(&spaces[task->slot], end);
            holdings[count++] = (struct holding){task->pid, ran, end, found};
            end += found;
        }
    }
    stealer_choose(holdings, count, now, WANTED);
    for (size_t frame = 0; frame < memory_stat.pages; frame++) {
        chosen[frame] = false;
    }
    for (const struct sighting *page = sightings; page < end; page++) {
        chosen[page->frame] = page->take;
    }
}
