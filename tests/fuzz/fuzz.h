/*
 * What every fuzzer includes. Each fuzz_NAME.c names its sources as a unit test does, and defines
 * fuzz(), which takes what it needs from the input. The sanitizers and REQUIRE are the judges.
 */
#pragma once

#include <stdlib.h>
#include <string.h>

#include "kernel/lib/base.h"

struct input {
    const uint8_t *bytes;
    size_t size;
};

#define REQUIRE(condition) ((condition) ? (void)0 : abort())

void fuzz(struct input *input);

/* Past the end of the input, these give zeros. */
void take(struct input *input, void *bytes, size_t size);
uint32_t take_number(struct input *input, size_t size);

/*
 * The next line, of fewer than `limit` letters, in a block of its own size that the caller frees.
 */
char *take_line(struct input *input, size_t limit);
