/* Random numbers. */
#include <stdint.h>
#include <stdlib.h>

static uint64_t random_state = 1;

void srand(unsigned seed)
{
    random_state = seed;
}

/* A linear congruential generator with Knuth's multiplier. Only its high bits are good. */
int rand(void)
{
    random_state = random_state * 6364136223846793005ULL + 1;
    return (int)(random_state >> 33);
}
