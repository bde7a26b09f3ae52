/*
 * What a driver needs to let a device read and write memory.
 */
#pragma once

#include "kernel/lib/base.h"

/* Zeroed, physically contiguous pages that are never freed, or NULL. For rings, at boot. */
void *dma_alloc(uint32_t pages);

/*
 * The physical address of a kernel address, or of a user address that the current task has pinned
 * (user_pin). It holds only up to the end of that page.
 */
uint32_t dma_address(const void *pointer);
