/*
 * The kernel's heap, on the host's, so that the sanitizers watch every block.
 */
#include "kernel/mm/heap.h"

#include <stdlib.h>

#include "tests/unit/support/support.h"

static unsigned live_blocks, until_failure;

void heap_fail_nth(unsigned nth)
{
    until_failure = nth;
}

bool heap_failure_pending(void)
{
    return until_failure > 0;
}

unsigned heap_live_blocks(void)
{
    return live_blocks;
}

void *heap_alloc(size_t size)
{
    if (until_failure && --until_failure == 0)
        return NULL;
    live_blocks++;
    return calloc(1, size);
}

void *heap_alloc_unreserved(size_t size)
{
    return heap_alloc(size);
}

void heap_free(void *block)
{
    live_blocks -= block != NULL;
    free(block);
}
