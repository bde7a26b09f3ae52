/*
 * A session's I/O ports. No guest ever reaches a real one.
 */
#pragma once

#include "kernel/lib/base.h"

struct session;

/* `size` is 1, 2 or 4. A port with no device reads as all ones, as an empty bus does. */
uint32_t ports_read(struct session *session, uint16_t port, unsigned size);
void ports_write(struct session *session, uint16_t port, unsigned size, uint32_t value);
