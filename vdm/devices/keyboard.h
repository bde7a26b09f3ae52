/*
 * A session's keyboard and its 8042 controller.
 */
#pragma once

#include "kernel/drivers/keyboard.h"

struct session;

enum { KEYBOARD_QUEUE_SIZE = 1024 };

struct keyboard {
    uint8_t queue[KEYBOARD_QUEUE_SIZE];
    uint32_t queued, taken;
    uint8_t data; /* port 60h: it can be read again, as chained handlers expect */
    bool data_is_new;
    uint8_t reply;
    bool has_reply;
    uint8_t command; /* one that is waiting for its argument; else 0 */
};

static inline uint32_t keyboard_room(const struct keyboard *keyboard)
{
    return KEYBOARD_QUEUE_SIZE - (keyboard->queued - keyboard->taken);
}

/* Safe in an interrupt handler. */
void keyboard_queue_key(struct keyboard *keyboard, enum key key, bool released);

/* Moves the next byte to port 60h and raises IRQ 1, if the last has been dealt with. */
void keyboard_update(struct session *session);

uint8_t keyboard_read_port(struct session *session, uint16_t port);
void keyboard_write_port(struct session *session, uint16_t port, uint8_t value);
