/* A DOS program's environment: its variables, and after them the program's own path. */
#include <stdlib.h>
#include <string.h>

#include "userland/sdk/dos/calls.h"

size_t dos_environment_string_size(unsigned offset)
{
    size_t size = 0;
    for (char c = ' '; c; size++)
        dos_peek(dos_environment, offset + size, &c, 1);
    return size;
}

static char *copy_string(unsigned offset)
{
    size_t size = dos_environment_string_size(offset);
    char *copy = malloc(size);
    if (copy)
        dos_peek(dos_environment, offset, copy, size);
    return copy;
}

/* The offset of the variable `name`, or of the empty string after the last variable. */
static unsigned find_variable(const char *name)
{
    size_t length = strlen(name), size;
    char start[length + 1];
    unsigned offset = 0;

    for (; (size = dos_environment_string_size(offset)) > 1; offset += size) {
        dos_peek(dos_environment, offset, start, length + 1);
        if (size > length && start[length] == '=' && strncasecmp(start, name, length) == 0)
            break;
    }
    return offset;
}

/* The environment lies outside the program's reach, so a value is copied, the first time. */
char *getenv(const char *name)
{
    static struct copy {
        struct copy *next;
        unsigned offset;
        char *value;
    } * copies;

    unsigned offset = find_variable(name);
    if (dos_environment_string_size(offset) == 1)
        return NULL;
    struct copy *copy = copies;
    while (copy && copy->offset != offset)
        copy = copy->next;
    if (!copy && (copy = malloc(sizeof *copy))) {
        *copy = (struct copy){copies, offset, copy_string(offset + strlen(name) + 1)};
        copies = copy;
    }
    return copy ? copy->value : NULL;
}

size_t dos_environment_size(void)
{
    size_t total = 0, size;
    do {
        size = dos_environment_string_size(total);
        total += size;
    } while (size > 1);
    return total;
}
