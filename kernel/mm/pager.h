/*
 * The pager gives a page a frame when it is needed and, with a swap disk, takes frames away from
 * pages that have not been used for a while.
 */
#pragma once

#include "kernel/mm/object.h"

struct block_device;

/* False if there is no memory to keep track of it. */
bool pager_use_disk(struct block_device *disk);

/* The frame of a page, or 0 if it is not committed or the disk has failed. May sleep. */
uint32_t pager_bring_in(struct mem_object *object, uint32_t page);

/* A free frame, made free if need be; 0 if the disk has failed. */
uint32_t pager_find_frame(bool may_sleep);

/* Sleeps until a page is not in transit. */
void pager_await(struct mem_object *object, uint32_t page);

void pager_free_slot(uint32_t slot);
