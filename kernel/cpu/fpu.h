/*
 * The x87 and SSE registers, which cost nothing until a task first uses them.
 */
#pragma once

#include "kernel/lib/base.h"

/* All zeros is the state of a task that has not used them yet. */
struct fpu {
    struct __attribute__((aligned(16))) fxsave_image {
        uint16_t control, status;
        uint8_t tags_and_pointers[20];
        uint32_t sse_control;
        uint8_t registers[484];
    } saved;
    bool used;
    bool withheld; /* its program wants to see exception 7, and emulate the instruction */
};
_Static_assert(sizeof(struct fxsave_image) == 512, "fxsave writes 512 bytes");

void fpu_init(void);

/* Loads the registers of the task about to run or, if it has none yet, sets the trap. */
void fpu_switch_to(struct fpu *fpu);

/* That trap has sprung. Loads the task's registers, unless they are withheld. */
bool fpu_claim(struct fpu *fpu);

/* These two act on the running task. */
void fpu_withhold(struct fpu *fpu, bool withheld);
void fpu_clear_exceptions(struct fpu *fpu);

/* Discards the registers: the next use starts afresh. */
void fpu_reset(struct fpu *fpu);
