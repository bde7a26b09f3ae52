/*
 * A session's real-time clock and CMOS memory. Setting the time changes it for that session only.
 */
#pragma once

#include "kernel/lib/calendar.h"

struct session;

struct cmos {
    int64_t offset; /* from the machine's clock, in nanoseconds */
    uint64_t next_interrupt;
    uint8_t index;
    uint8_t bytes[128];
};

void cmos_reset(struct cmos *cmos);

/* The session's local time, in nanoseconds since the start of 1970. */
uint64_t cmos_time(const struct cmos *cmos);
void cmos_set_time(struct cmos *cmos, uint64_t time);

struct date cmos_date(const struct cmos *cmos);

/* False, with nothing changed, if there is no such date. */
bool cmos_set_date(struct cmos *cmos, const struct date *date);

/* Raises IRQ 8 if it is due. Returns when the next one is, by clock_now(), or NEVER. */
uint64_t cmos_update(struct session *session);

uint8_t cmos_read_port(struct session *session, uint16_t port);
void cmos_write_port(struct session *session, uint16_t port, uint8_t value);
