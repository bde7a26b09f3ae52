/*
 * A non-maskable interrupt twice a second.
 *
 * Real hardware never lets ring 3 turn interrupts off, but QEMU's `iretd` obeys a popped VM bit
 * and loads IF with it. This interrupt still arrives, user_run() sees the forbidden flags, and
 * the program is ended.
 */
#pragma once

void watchdog_init(void);
void watchdog_acknowledge(void);
