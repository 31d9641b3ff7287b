// Circular, doubly linked lists with a dummy head. The links live inside the listed objects.
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct list {
    struct list *next;
    struct list *prev;
};

// The object whose `member` is at `pointer`.
#define container_of(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

// The first value of a list's head.
#define LIST_EMPTY(head)                                                                           \
    { &(head), &(head) }

// The body must not remove `link`.
#define list_for_each(link, head)                                                                  \
    for (struct list *link = (head)->next; (link) != (head); (link) = (link)->next)

static inline void list_init(struct list *head) {
    head->next = head;
    head->prev = head;
}

// Also true of a link that is on no list.
static inline bool list_empty(const struct list *head) {
    return head->next == head;
}

static inline void list_insert_after(struct list *place, struct list *link) {
    link->prev = place;
    link->next = place->next;
    place->next->prev = link;
    place->next = link;
}

static inline void list_add_head(struct list *head, struct list *link) {
    list_insert_after(head, link);
}

static inline void list_add_tail(struct list *head, struct list *link) {
    list_insert_after(head->prev, link);
}

static inline void list_remove(struct list *link) {
    link->prev->next = link->next;
    link->next->prev = link->prev;
    list_init(link);
}
