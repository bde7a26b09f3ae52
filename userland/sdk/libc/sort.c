/* Sorting and searching. The sort is a heapsort: it needs no memory, and has no slow case. */
#include <stdlib.h>

struct array {
    char *items;
    size_t item_size;
    int (*compare)(const void *, const void *);
};

static char *item(const struct array *array, size_t index)
{
    return array->items + index * array->item_size;
}

static void swap(const struct array *array, size_t first, size_t second)
{
    char *a = item(array, first), *b = item(array, second);
    for (size_t i = 0; i < array->item_size; i++) {
        char byte = a[i];
        a[i] = b[i];
        b[i] = byte;
    }
}

/* Moves the item at `parent` down until neither of its children is greater. */
static void sift_down(const struct array *array, size_t parent, size_t count)
{
    for (size_t child; (child = 2 * parent + 1) < count; parent = child) {
        if (child + 1 < count && array->compare(item(array, child), item(array, child + 1)) < 0)
            child++;
        if (array->compare(item(array, parent), item(array, child)) >= 0)
            return;
        swap(array, parent, child);
    }
}

void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *))
{
    struct array array = {items, size, compare};
    for (size_t parent = count / 2; parent-- > 0;)
        sift_down(&array, parent, count);
    while (count-- > 1) {
        swap(&array, 0, count);
        sift_down(&array, 0, count);
    }
}

void *bsearch(const void *key, const void *items, size_t count, size_t size,
              int (*compare)(const void *, const void *))
{
    for (size_t low = 0, high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        char *candidate = (char *)items + middle * size;
        int order = compare(key, candidate);
        if (order == 0)
            return candidate;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return NULL;
}
