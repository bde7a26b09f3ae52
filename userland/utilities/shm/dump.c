/* SHM DUMP: a block's bytes, in hexadecimal and as text. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "userland/utilities/shm/verbs.h"

enum { BYTES_PER_ROW = 16 };

static void dump_row(unsigned offset, const uint8_t *bytes, unsigned count)
{
    printf("%08X ", offset);
    for (unsigned i = 0; i < BYTES_PER_ROW; i++)
        printf(i < count ? " %02X" : "   ", i < count ? bytes[i] : 0);
    fputs("  ", stdout);
    for (unsigned i = 0; i < count; i++)
        putchar(isprint(bytes[i]) ? bytes[i] : '.');
    putchar('\n');
}

/* A star stands for rows that repeat the one before. */
int dump(const char *name, unsigned limit)
{
    struct atrium_block listed;
    if (!find_block(name, &listed))
        fail("There is no block %s; SHM lists them.", name);

    struct dpmi_shared block = attach(name, 0);
    const uint8_t *bytes = dpmi_pointer(block.address);
    unsigned size = block.length < limit ? block.length : limit;
    bool skipping = false;

    for (unsigned at = 0; at < size; at += BYTES_PER_ROW) {
        bool is_last = size - at <= BYTES_PER_ROW;
        bool repeats =
            at && !is_last && memcmp(bytes + at, bytes + at - BYTES_PER_ROW, BYTES_PER_ROW) == 0;
        if (!repeats)
            dump_row(at, bytes + at, is_last ? size - at : BYTES_PER_ROW);
        else if (!skipping)
            puts("*");
        skipping = repeats;
    }
    return EXIT_SUCCESS;
}
