/* PS: the sessions, and what each is doing. A star marks the caller's own. */
#include <atrium.h>
#include <stdlib.h>

#include "userland/utilities/utility.h"

const char usage[] = "PS";

static const char *state_name(unsigned state)
{
    static const char *const names[] = {
        [ATRIUM_RUNNING] = "running",     [ATRIUM_WAITS_FOR_KEY] = "key",
        [ATRIUM_WAITS_FOR_LOCK] = "lock", [ATRIUM_WAITS_FOR_TIME] = "asleep",
        [ATRIUM_WAITS_FOR_PIPE] = "pipe", [ATRIUM_WAITS_FOR_CHILD] = "child",
    };
    return state < sizeof names / sizeof *names ? names[state] : "waiting";
}

int main(int argc, char **argv)
{
    if (take_switches(argc, argv, "") > 1)
        fail_with_usage();
    require_atrium();

    puts("Session State     CPU s  Memory Program      Command");
    for (struct atrium_session session = {0}; atrium_next_session(&session);)
        printf("%6u%c %-7s %4u.%02u %6uK %-12.12s %.34s\n", session.number,
               session.number == (unsigned)atrium_session_number() ? '*' : ' ',
               state_name(session.state), session.cpu_ms / 1000, session.cpu_ms % 1000 / 10,
               session.resident_kb, session.program, session.command);
    return EXIT_SUCCESS;
}
