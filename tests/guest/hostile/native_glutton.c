/*
 * NGLUTTON [KEEP] WHAT: like GLUTTON, for a native process's files or children. Each child is
 * NGLUTTON without a word, and sleeps until its parent ends.
 */
#include <errno.h>
#include <fcntl.h>
#include <process.h>
#include <stdio.h>
#include <string.h>

enum { FOR_EVER_MS = 1000 * 1000 };

int main(int argc, char **argv)
{
    if (argc == 1)
        sleep_ms(FOR_EVER_MS);
    const char *what = argv[argc - 1];
    unsigned count = 0;
    while ((strcmp(what, "files") ? spawn(argv[0], "") : open(argv[0], O_RDONLY)) >= 0)
        count++;
    printf("%s: %u, then error %Xh\n", what, count, errno);
    fflush(stdout);
    sleep_ms(argc > 2 ? FOR_EVER_MS : 100);
    return 0;
}
