/*
 * A session's pair of 8259 interrupt controllers.
 */
#pragma once

#include "kernel/lib/base.h"

struct session;

enum { IRQ_TIMER = 0, IRQ_CASCADE = 2, IRQ_COPROCESSOR = 13 };

/* Bit n of each mask is line n: the master's eight, then the slave's. */
struct pic {
    uint16_t requested, in_service, masked;
    struct pic_chip {
        uint8_t first_vector;
        uint8_t setup_words_left; /* of an initialization in progress */
        bool wants_vector, ends_by_itself, reads_in_service;
    } chips[2];
};

void pic_reset(struct pic *pic);

static inline void pic_raise(struct pic *pic, unsigned line)
{
    pic->requested |= 1u << line;
}

/* The line that would interrupt now, or -1. */
int pic_best_line(const struct pic *pic);

static inline bool pic_has_interrupt(const struct pic *pic)
{
    return pic->requested & ~pic->masked && pic_best_line(pic) >= 0;
}

/* Starts the service of that line, and returns its vector. */
uint8_t pic_acknowledge(struct pic *pic);

/* What a BIOS handler does last. */
void pic_end_of_interrupt(struct session *session, unsigned line);

/* A PC reports x87 errors on IRQ 13, not as exception 16. */
void pic_raise_coprocessor_error(struct session *session);

uint8_t pic_read_port(struct session *session, uint16_t port);
void pic_write_port(struct session *session, uint16_t port, uint8_t value);
