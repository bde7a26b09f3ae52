/* SORT: lines in order, whatever their case. Equal lines keep their order. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "userland/utilities/utility.h"

const char usage[] = "SORT [/R] [/+column] [file]";

struct line {
    const char *text, *key;
    size_t number;
};

static struct line *lines;
static size_t count;

static void *or_fail(void *memory)
{
    if (!memory)
        fail("SORT: not enough memory");
    return memory;
}

static void read_lines(FILE *file, size_t skipped)
{
    char *buffer = NULL;
    size_t buffer_size = 0, capacity = 0;

    for (; getline(&buffer, &buffer_size, file) >= 0; count++) {
        if (count == capacity) {
            capacity = 2 * capacity + 1;
            lines = or_fail(realloc(lines, capacity * sizeof *lines));
        }
        buffer[strcspn(buffer, "\n")] = '\0';
        const char *text = or_fail(strdup(buffer));
        lines[count] = (struct line){text, text + strnlen(text, skipped), count};
    }
    if (ferror(file))
        fail("SORT: %s", strerror(errno));
    free(buffer);
}

static int compare(const void *first, const void *second)
{
    const struct line *left = first, *right = second;
    int order = strcasecmp(left->key, right->key);
    if (order == 0)
        return (int)(left->number - right->number);
    return given('R') ? -order : order;
}

int main(int argc, char **argv)
{
    argc = take_switches(argc, argv, "R+");
    unsigned column = given('+') ? number_from(given('+')) : 1;
    if (argc > 2 || column == 0)
        fail_with_usage();

    read_lines(open_input(argc == 2 ? argv[1] : NULL), column - 1);
    qsort(lines, count, sizeof *lines, compare);
    for (size_t i = 0; i < count; i++)
        puts(lines[i].text);
    if (fflush(stdout) != 0 || ferror(stdout))
        fail("SORT: %s", strerror(errno));
    return EXIT_SUCCESS;
}
