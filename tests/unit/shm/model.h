/*
 * The rules of serialization, written a second time: small tables, no lists and no cleverness.
 */
#pragma once

#include "kernel/shm/shm.h"

enum { SESSIONS = 3, BLOCKS = 2 };

enum verb { TRY, ASK, RELEASE, CANCEL, CLOSE, OPEN, COLLECT, DIE, TIME_PASSES };

struct step {
    uint8_t verb, who, block, kind;
};

struct model_request {
    uint8_t result; /* ERR_WAITING while it is queued */
    uint8_t active, block, kind;
    uint8_t ahead;    /* how many older requests wait for the same block */
    uint8_t is_young; /* shared, and asked for less than 250 ms ago */
};

/* Equal states have equal bytes. */
struct model {
    uint8_t closed[SESSIONS][BLOCKS];
    uint8_t held[SESSIONS][BLOCKS][SHM_KINDS];
    struct model_request requests[SESSIONS];
};

static inline bool model_waits(const struct model *model, int who)
{
    return model->requests[who].result == ERR_WAITING;
}

/* Returns what the step's call should. */
enum error model_step(struct model *model, struct step step);
