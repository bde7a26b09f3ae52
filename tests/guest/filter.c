/* Copies standard input to standard output, names its arguments on standard error, and exits with
 * the first of them. For every target. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    static char buffer[20000];

    for (int i = 1; i < argc; i++)
        fprintf(stderr, "<%s>", argv[i]);
    if (!isatty(STDIN_FILENO))
        for (ssize_t size; (size = read(STDIN_FILENO, buffer, sizeof buffer)) > 0;)
            write(STDOUT_FILENO, buffer, size);
    return argc > 1 ? atoi(argv[1]) : 0;
}
