/*
 * DINER seat: one of five dining philosophers. A fork is the lock of a block of length 0.
 *
 * Each takes the left fork and then the right, which is the wrong way: when all hold one fork,
 * none can go on. The host sees that the last wait would close the circle and refuses it with
 * 8004h. That philosopher puts a fork down, and all the others eat.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "userland/demos/blocks.h"
#include "userland/demos/demo.h"

enum { THINK_MS = 300, EAT_MS = 400, SULK_MS = 700, GLANCE_MS = 100, MOST_GLANCES = 40 };

static volatile struct table *table;

static struct shm *open_fork(int number)
{
    char name[SHM_NAME_SIZE];
    sprintf(name, FORK, number % SEATS + 1);
    return demo_open(name, 0);
}

static bool everyone_has_a_fork(void)
{
    for (int i = 0; i < SEATS; i++)
        if (table->seats[i].doing != HAS_LEFT && table->seats[i].doing != WANTS_RIGHT)
            return false;
    return true;
}

/* Good manners, which make the deadlock certain rather than rare. */
static void wait_for_company(void)
{
    for (int i = 0; i < MOST_GLANCES && !everyone_has_a_fork(); i++) {
        if (demo_is_staged() && !demo_goes_on())
            return;
        sleep_ms(GLANCE_MS);
    }
    sleep_ms(random_between(0, THINK_MS));
}

static void dine(volatile struct seat *seat, struct shm *left, struct shm *right)
{
    seat->doing = WANTS_LEFT;
    demo_lock(left, SHM_EXCLUSIVE);
    seat->doing = HAS_LEFT;
    wait_for_company();

    seat->doing = WANTS_RIGHT;
    bool has_both = shm_lock(right, SHM_EXCLUSIVE) == 0;
    seat->doing = has_both ? EATING : BACKING_OFF;
    if (has_both) {
        printf("Eating meal %u.\n", ++seat->meals);
        sleep_ms(EAT_MS);
        shm_unlock(right, SHM_EXCLUSIVE);
    } else if (errno == EDEADLK) {
        puts("Told of a deadlock (8004h): putting the fork down.");
        seat->deadlocks++;
    }
    shm_unlock(left, SHM_EXCLUSIVE);
    sleep_ms(has_both ? 0 : SULK_MS);
}

int main(int argc, char **argv)
{
    int number = atoi(demo_start(argc, argv)) - 1;
    if (number < 0 || number >= SEATS) {
        fputs("Usage: DINER seat, from 1 to 5\n", stderr);
        return EXIT_FAILURE;
    }
    table = demo_open(TABLE, sizeof *table)->data;
    struct shm *left = open_fork(number), *right = open_fork(number + 1);

    while (demo_goes_on()) {
        table->seats[number].doing = THINKING;
        sleep_ms(random_between(THINK_MS / 2, THINK_MS));
        dine(&table->seats[number], left, right);
    }
    table->seats[number].doing = AWAY;
    return EXIT_SUCCESS;
}
