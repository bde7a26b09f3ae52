/* What the warden and its witnesses share. */
#pragma once

#include <shm.h>
#include <stdbool.h>

enum { WITNESSES = 2 };

struct board {
    unsigned turns[WITNESSES]; /* that each has finished */
    unsigned mistakes;
    bool dismissed;
};

static inline struct shm *open_board(void)
{
    return shm_open("the warden's board", sizeof(struct board));
}
