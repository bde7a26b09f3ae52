/* SHUTDOWN: flushes every disk, and powers the machine off. */
#include <atrium.h>

#include "userland/utilities/utility.h"

const char usage[] = "SHUTDOWN";

int main(int argc, char **argv)
{
    if (take_switches(argc, argv, "") > 1)
        fail_with_usage();
    require_atrium();
    return atrium_shutdown() != 0;
}
