/*
 * Rationing the last of memory, so that a session which takes all that it can leaves some for the
 * others, and for the user to put an end to it. From the top down, what is free has three parts:
 *
 *  - plenty, which goes to whoever asks;
 *  - the common store, of which each session may take one ration;
 *  - room for one more session, which only the user can open.
 *
 * The kernel's own tasks have no ration, and may use all three.
 */
#pragma once

#include "kernel/lib/base.h"

/* With swap, frames that may stay in RAM for good run out before promises do. */
enum resource { PROMISED_PAGES, PINNED_FRAMES, RESOURCES };

/* A session's, and that of the native processes that it runs. */
struct ration {
    uint32_t taken[RESOURCES]; /* pages, since the plenty ran out */
    bool is_rescue;            /* the user has opened it in a shortage */
};

/* How much of `room`, the pages that are free, the running task may take. */
uint32_t ration_allows(enum resource resource, uint32_t room);

/* How many pages it must leave for a rescue, even of those that are not rationed. */
uint32_t ration_kept_for_rescue(enum resource resource);

/* The running task has taken pages, or given some back, and `room` are free now. */
void ration_charge(enum resource resource, int32_t pages, uint32_t room);

/* Whether the plenty has run out, when so many pages are free. */
bool ration_applies(enum resource resource, uint32_t room);
