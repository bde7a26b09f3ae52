/*
 * BANK [UNLOCKED]: a teller who moves money between accounts.
 *
 * A teller reads two balances, dawdles, and writes them back changed. With the block's lock that
 * is safe. Without it, one teller's write undoes another's, and the bank's total drifts.
 */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "userland/demos/blocks.h"
#include "userland/demos/demo.h"

enum { DAWDLE_MS = 10, LONGEST_REST_MS = 40 };

static int transfer(volatile struct bank *bank)
{
    int from = random_between(0, ACCOUNTS - 1);
    int to = (from + random_between(1, ACCOUNTS - 1)) % ACCOUNTS;
    int from_gain = bank->gains[from], to_gain = bank->gains[to];
    int amount = random_between(0, (OPENING_BALANCE + from_gain) / 4);

    sleep_ms(DAWDLE_MS);
    bank->gains[from] = from_gain - amount;
    bank->gains[to] = to_gain + amount;
    bank->transfers++;

    int total = bank_total(bank);
    bank->bad_audits += total != ACCOUNTS * OPENING_BALANCE;
    printf("Moved $%3d from account %d to %d. The bank has $%d.\n", amount, from + 1, to + 1,
           total);
    return total;
}

int main(int argc, char **argv)
{
    bool locks = strcasecmp(demo_start(argc, argv), "UNLOCKED") != 0;
    bool balanced = true;
    struct shm *block = demo_open(locks ? LOCKED_BANK : UNLOCKED_BANK, sizeof(struct bank));

    while (demo_goes_on()) {
        if (locks)
            demo_lock(block, SHM_EXCLUSIVE);
        balanced &= transfer(block->data) == ACCOUNTS * OPENING_BALANCE;
        if (locks)
            shm_unlock(block, SHM_EXCLUSIVE);
        sleep_ms(random_between(0, LONGEST_REST_MS));
    }
    return locks && !balanced;
}
