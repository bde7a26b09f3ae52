/* KILL: ends sessions, whatever they are doing. */
#include <atrium.h>
#include <stdlib.h>

#include "userland/utilities/utility.h"

const char usage[] = "KILL session...";

int main(int argc, char **argv)
{
    int errorlevel = EXIT_SUCCESS;
    argc = take_switches(argc, argv, "");
    if (argc < 2)
        fail_with_usage();
    require_atrium();

    for (int i = 1; i < argc; i++) {
        unsigned number = number_from(argv[i]);
        if (number > UINT16_MAX || atrium_kill(number) < 0) {
            fprintf(stderr, "There is no session %s; PS lists them.\n", argv[i]);
            errorlevel = EXIT_FAILURE;
        }
    }
    return errorlevel;
}
