/*
 * The first serial port, which carries the kernel's log.
 */
#pragma once

void serial_init(void);

/* Polls, so it works in a panic too. */
void serial_write(const char *text);
