/* Run twice at once: both add to one counter without a lock, and print what they end with. */
#include <shm.h>
#include <stdio.h>

enum { ADDITIONS = 3000000 };

int main(void)
{
    volatile struct {
        unsigned arrived, counter;
    } *shared = shm_open("race", sizeof *shared)->data;
    __atomic_add_fetch(&shared->arrived, 1, __ATOMIC_SEQ_CST);
    while (shared->arrived < 2) {
    }
    for (unsigned i = 0; i < ADDITIONS; i++)
        shared->counter = shared->counter + 1;
    printf("%u\n", shared->counter);
    return 0;
}
