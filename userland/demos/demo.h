/*
 * What the demos' workers share. Each runs in a session of its own, and says there what it does.
 *
 * A worker goes on until a key is pressed; with /N:count, for so many rounds; and with /DEMO, for
 * as long as DEMO holds the lock of the block STAGE. So however DEMO ends, its workers end too.
 */
#pragma once

#include <shm.h>
#include <stdbool.h>

#define STAGE "DEMO\\STAGE"

/* Reads the command line. Returns its first word that is no switch, or "". */
const char *demo_start(int argc, char **argv);
/* Whether there is another round to do. */
bool demo_goes_on(void);
/* Whether DEMO started this worker. */
bool demo_is_staged(void);

/* These end the program with a message if they fail. */
struct shm *demo_open(const char *name, size_t size);
void demo_lock(struct shm *block, int how);

int random_between(int least, int most);
