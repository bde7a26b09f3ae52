/*
 * The kernel's heap. Nothing here sleeps, and kernel memory never swaps.
 */
#pragma once

#include "kernel/lib/base.h"

/*
 * Returns zeroed memory, aligned to 16 bytes, or NULL. A block of up to a page lies within one
 * frame; a larger one starts a page and is contiguous only virtually.
 */
void *heap_alloc(size_t size);

/*
 * The same, for what a program can pile up without limit. It leaves the kernel's reserve alone, so
 * that other programs can still open files and take locks.
 */
void *heap_alloc_unreserved(size_t size);

/* NULL is allowed. */
void heap_free(void *block);

/* How many blocks are allocated: a count that comes back to where it was shows no leak. */
uint32_t heap_block_count(void);
