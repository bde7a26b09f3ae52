/* What the warden and its witnesses share. */
#pragma once

#include <dpmi.h>
#include <shm.h>
#include <stdbool.h>

enum { WITNESSES = 2 };

struct board {
    unsigned turns[WITNESSES]; /* that each has finished */
    unsigned mistakes;
    bool dismissed;
};

/* Any session may change a block whose name it knows. This one is not listed as a file. */
static inline struct shm *open_board(void)
{
    static struct shm block;
    struct dpmi_shared shared;
    if (dpmi_allocate_shared("the warden's board", sizeof(struct board), &shared))
        return NULL;
    block = (struct shm){dpmi_pointer(shared.address), shared.length, shared.handle};
    return &block;
}
