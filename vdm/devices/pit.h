/*
 * A session's 8254 interval timer. It keeps true time whether the session runs or not: nothing
 * counts, and every value is worked out from the clock when it is wanted.
 */
#pragma once

#include "kernel/lib/base.h"

struct session;

struct pit_channel {
    uint64_t start; /* when it was loaded, in the timer's own ticks since boot */
    uint32_t period;
    uint8_t mode, access;
    uint8_t low_byte;
    bool loaded, writing_high_byte;
    uint8_t latched_length;
    uint32_t latched; /* bytes to be read, the first lowest */
};

struct pit {
    struct pit_channel channels[3];
    uint64_t next_interrupt; /* in ticks, or NEVER */
    uint32_t backlog;        /* interrupts that are due and not yet raised */
    uint64_t quiet_until;    /* the last one has just ended; by clock_now() */
    uint8_t speaker_control; /* port 61h */
};

void pit_reset(struct pit *pit);

/* Raises IRQ 0 if it is due. Returns when the next one is, by clock_now(). */
uint64_t pit_update(struct session *session);

/* The guest has ended the service of IRQ 0. */
void pit_interrupt_ended(struct pit *pit);

/* When the guest will next see time pass: its next interrupt, or one BIOS tick from now. */
uint64_t pit_next_tick(const struct session *session);

uint8_t pit_read_port(struct session *session, uint16_t port);
void pit_write_port(struct session *session, uint16_t port, uint8_t value);
uint8_t pit_read_speaker_port(struct session *session, uint16_t port);
void pit_write_speaker_port(struct session *session, uint16_t port, uint8_t value);
