/* SHM HOLD: keeps a block alive for as long as the session that asked. */
#include <limits.h>
#include <shm.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "userland/utilities/shm/verbs.h"

enum { POLL_MS = 5, WATCH_MS = 100 };

static bool is_used_by(const char *name, unsigned session)
{
    struct atrium_block block;
    if (!find_block(name, &block))
        return false;
    for (unsigned i = 0; i < block.user_count && i < ATRIUM_BLOCK_USERS; i++)
        if (block.users[i].number == session)
            return true;
    return block.user_count > ATRIUM_BLOCK_USERS;
}

static bool describe(unsigned number, struct atrium_session *session)
{
    session->number = number - 1;
    return atrium_next_session(session) && session->number == number;
}

static bool is_all_that_session_does(void)
{
    struct atrium_session own;
    describe(atrium_session_number(), &own);
    const char *path = strtok(own.command, " \t");
    if (!path)
        return false;
    const char *folder_end = strrchr(path, '\\');
    const char *name = folder_end ? folder_end + 1 : path;
    return strcasecmp(name, "SHM") == 0 || strcasecmp(name, "SHM.EXE") == 0;
}

/* Holds on until the session `client` has ended; with no client, until we are killed. */
static int keep(unsigned client)
{
    struct atrium_session session;
    while (!client || describe(client, &session))
        sleep_ms(client ? WATCH_MS : UINT16_MAX);
    return EXIT_SUCCESS;
}

/* A block lives while a client has it. So that our caller can go on, the client is another SHM, in
 * a session of its own that ends when the caller's does. */
int hold(const char *program, const char *name, unsigned size)
{
    char command[PATH_MAX + 2 * SHM_NAME_SIZE];
    struct atrium_session session;

    attach(name, size);
    if (given('S') || is_all_that_session_does())
        return keep(given('S') ? number_from(given('S')) : 0);

    sprintf(command, "%s HOLD \"%s\" %u /S:%d", program, name, size, atrium_session_number());
    int keeper = atrium_start(command, 0);
    while (keeper > 0 && describe(keeper, &session) && !is_used_by(name, keeper))
        sleep_ms(POLL_MS);
    if (keeper < 0 || !is_used_by(name, keeper))
        fail("Cannot start a session to hold %s", name);
    return EXIT_SUCCESS;
}
