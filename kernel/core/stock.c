#include "core/stock.h"

#include "core/page.h"
#include "lib/string.h"

void stock_init(struct stock *stock, const char *name, size_t size, size_t count) {
    *stock = (struct stock){boot_alloc(size * count), size, count, .lock = {.name = name}};
}

// When none has been given back, those that are taken are the first in the table.
void *stock_take(struct stock *stock) {
    spin_lock(&stock->lock);
    void *object = stock->given_back;
    if (object != NULL) {
        stock->given_back = *(void **)object;
    } else if (stock->taken < stock->count) {
        object = stock->objects + stock->taken * stock->size;
    }
    stock->taken += object != NULL;
    spin_unlock(&stock->lock);
    return object != NULL ? memset(object, 0, stock->size) : NULL;
}

void stock_give(struct stock *stock, void *object) {
    spin_lock(&stock->lock);
    *(void **)object = stock->given_back;
    stock->given_back = object;
    stock->taken--;
    spin_unlock(&stock->lock);
}
