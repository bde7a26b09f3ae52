/* SLOW: slows its session down, for programs that time themselves by counting loops. */
#include <atrium.h>
#include <stdlib.h>

#include "userland/utilities/utility.h"

const char usage[] = "SLOW factor";

int main(int argc, char **argv)
{
    if (take_switches(argc, argv, "") != 2)
        fail_with_usage();
    require_atrium();
    unsigned factor = number_from(argv[1]);
    if (factor > UINT16_MAX || atrium_slow_down(factor) < 0)
        fail("Give a factor from 1, which is full speed, to 256.");
    return EXIT_SUCCESS;
}
