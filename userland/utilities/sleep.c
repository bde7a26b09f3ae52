/* SLEEP: waits without using the processor, so that batch files can wait for each other. */
#include <ctype.h>
#include <stdlib.h>
#include <unistd.h>

#include "userland/utilities/utility.h"

const char usage[] = "SLEEP seconds";

enum { MAX_SECONDS = 1000000 };

int main(int argc, char **argv)
{
    if (take_switches(argc, argv, "") != 2)
        fail_with_usage();

    char *rest;
    unsigned seconds = strtoul(argv[1], &rest, 10), milliseconds = seconds * 1000;
    if (*rest == '.')
        for (unsigned worth = 100; isdigit(*++rest); worth /= 10)
            milliseconds += (*rest - '0') * worth;
    if (*rest || seconds > MAX_SECONDS)
        fail("Invalid number - %s", argv[1]);
    sleep_ms(milliseconds);
    return EXIT_SUCCESS;
}
