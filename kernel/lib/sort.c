/*
 * Merge sort. The recursion is as deep as the logarithm of the list's length.
 */
#include "kernel/lib/sort.h"

static void move_first(struct list *from, struct list *place)
{
    struct list *link = from->next;
    list_remove(link);
    list_insert_before(place, link);
}

// NOLINTNEXTLINE(misc-no-recursion)
static void sort(struct list *list, size_t length, list_order *precedes)
{
    if (length < 2)
        return;
    struct list front = LIST_EMPTY(front);
    for (size_t i = 0; i < length / 2; i++)
        move_first(list, &front);
    sort(&front, length / 2, precedes);
    sort(list, length - length / 2, precedes);

    struct list *place = list->next;
    while (!list_is_empty(&front)) {
        if (place != list && precedes(place, front.next))
            place = place->next;
        else
            move_first(&front, place);
    }
}

void list_sort(struct list *list, list_order *precedes)
{
    size_t length = 0;
    for (struct list *link = list->next; link != list; link = link->next)
        length++;
    sort(list, length, precedes);
}
