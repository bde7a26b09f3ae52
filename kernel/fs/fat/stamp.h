/*
 * FAT's time stamps: a date in the high word and a time, in steps of two seconds, in the low.
 */
#pragma once

#include "kernel/lib/base.h"

/* Times before 1980 become its first moment. */
uint32_t stamp_from_seconds(uint32_t seconds);

/* A field that is out of range counts as the nearest value that is not. */
uint32_t stamp_to_seconds(uint32_t stamp);
