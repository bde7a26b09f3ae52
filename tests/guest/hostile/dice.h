/* Repeatable random numbers, alike on every target. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof(array)[0])
#define ANY_OF(array) ((array)[below(COUNT_OF(array))])

static uint32_t dice;

static inline void seed_dice(const char *seed)
{
    dice = strtoul(seed, NULL, 10) * 2654435761u | 1;
}

static inline uint32_t roll(void)
{
    dice ^= dice << 13;
    dice ^= dice >> 17;
    dice ^= dice << 5;
    return dice;
}

static inline uint32_t below(uint32_t limit)
{
    return (roll() >> 4) % limit;
}
