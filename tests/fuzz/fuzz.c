/*
 * The way in from libFuzzer.
 */
#include "tests/fuzz/fuzz.h"

#include "tests/unit/support/support.h"

void take(struct input *input, void *bytes, size_t size)
{
    size_t count = MIN(size, input->size);
    memcpy(memset(bytes, 0, size), input->bytes, count);
    input->bytes += count;
    input->size -= count;
}

uint32_t take_number(struct input *input, size_t size)
{
    uint32_t number = 0;
    take(input, &number, size);
    return number;
}

char *take_line(struct input *input, size_t limit)
{
    size_t length = 0;
    while (length < MIN(input->size, limit - 1) && input->bytes[length] != '\n')
        length++;
    char *line = calloc(1, length + 1);
    take(input, line, length);
    take_number(input, 1);
    return line;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz(&(struct input){bytes, size});
    REQUIRE(heap_live_blocks() == 0);
    return 0;
}
