/* PS: the sessions, and what each is doing. A star marks the caller's own. */
#include <atrium.h>
#include <stdlib.h>

#include "userland/utilities/utility.h"

const char usage[] = "PS";

int main(int argc, char **argv)
{
    if (take_switches(argc, argv, "") > 1)
        fail_with_usage();
    require_atrium();

    puts("Session State     CPU s  Memory Program      Command");
    for (struct atrium_session session = {0}; atrium_next_session(&session);)
        printf("%6u%c %-7s %4u.%02u %6uK %-12.12s %.34s\n", session.number,
               session.number == (unsigned)atrium_session_number() ? '*' : ' ',
               session_state_name(session.state), session.cpu_ms / 1000, session.cpu_ms % 1000 / 10,
               session.resident_kb, session.program, session.command);
    return EXIT_SUCCESS;
}
