/* FIND: the lines that hold a text. The errorlevel is 0 if any did, 1 if none, 2 on an error. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "userland/utilities/utility.h"

const char usage[] = "FIND [/V] [/C] [/N] [/I] \"text\" [file]...";

static bool holds(const char *line, const char *text)
{
    if (!given('I'))
        return strstr(line, text);
    for (size_t length = strlen(text); strncasecmp(line, text, length) != 0; line++)
        if (!*line)
            return false;
    return true;
}

static unsigned search(FILE *file, const char *text)
{
    char *line = NULL;
    size_t capacity = 0;
    unsigned found = 0;

    for (unsigned number = 1; getline(&line, &capacity, file) >= 0; number++) {
        line[strcspn(line, "\n")] = '\0';
        if (holds(line, text) == (given('V') != NULL))
            continue;
        found++;
        if (given('C'))
            continue;
        if (given('N'))
            printf("[%u]", number);
        puts(line);
    }
    if (ferror(file))
        fail("FIND: %s", strerror(errno));
    free(line);
    return found;
}

static unsigned search_file(const char *path, const char *text)
{
    FILE *file = open_input(path);
    if (path)
        printf("\n---------- %s%s", path, given('C') ? ": " : "\n");
    unsigned found = search(file, text);
    if (given('C'))
        printf("%u\n", found);
    fclose(file);
    return found;
}

int main(int argc, char **argv)
{
    argc = take_switches(argc, argv, "VCNI");
    if (argc < 2)
        fail_with_usage();

    unsigned found = argc == 2 ? search_file(NULL, argv[1]) : 0;
    for (int i = 2; i < argc; i++)
        found += search_file(strupr(argv[i]), argv[1]);
    return found == 0;
}
