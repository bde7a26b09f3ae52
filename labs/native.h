/*
 * More for the checks that are native processes.
 */
#pragma once

#include <os2.h>
#include <process.h>
#include <shm.h>

#include "labs/check.h"
#include "userland/sdk/native/syscall.h"

enum { PAGE = 4096, WORDS_PER_PAGE = PAGE / sizeof(uint32_t) };
#define KERNEL_ADDRESS 0xC0100000u

/* Starts a child that plays a role. */
#define START(role) spawn("CHECK.EXE", #role " child")

static inline volatile uint32_t *allocate(uint32_t pages, uint32_t flags)
{
    void *base = NULL;
    REQUIRE(DosAllocMem(&base, pages * PAGE, flags) == NO_ERROR);
    return base;
}

/* The block of that name, which is at the same address in every process. */
static inline void *shared(const char *name)
{
    struct shm *block = shm_open(name, PAGE);
    REQUIRE(block != NULL);
    return block->data;
}

static inline void lock(void *block)
{
    REQUIRE(DosSerializeSharedMem(block, 0) == NO_ERROR);
}

static inline void unlock(void *block)
{
    REQUIRE(DosReleaseSharedMem(block, 0) == NO_ERROR);
}
