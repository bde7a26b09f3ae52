/* START: a new session, with this one's folder and variables. */
#include <atrium.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "userland/utilities/utility.h"

const char usage[] = "START [/F] [command]";

int main(int argc, char **argv)
{
    int own = 1; /* Switches after the command's name are the command's. */
    while (own < argc && *argv[own] == '/')
        own++;
    take_switches(own, argv, "F");
    require_atrium();

    bool is_quoted_line = argc == own + 1 && strpbrk(argv[own], "<>|");
    const char *command = is_quoted_line ? argv[own] : tail_after(own - 1);
    int number = atrium_start(command, given('F') ? ATRIUM_START_FOCUSED : 0);
    if (number < 0)
        fail("Cannot start a session: %s", strerror(errno));
    printf("Started session %d\n", number);
    return EXIT_SUCCESS;
}
