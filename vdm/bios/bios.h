/*
 * Atrium's BIOS: its services, and what DOS and the devices call directly.
 */
#pragma once

#include "vdm/bios/data_area.h"
#include "vdm/devices/keyboard.h"

struct session;

/* Resets the devices, and fills in the data area and the ROM. */
void bios_init(struct session *session);

/* system.c */
void bios_equipment(struct session *session);
void bios_memory_size(struct session *session);
void bios_disk(struct session *session);
void bios_serial(struct session *session);
void bios_system(struct session *session);
void bios_printer(struct session *session);
void bios_reboot(struct session *session);
void bios_unexpected_interrupt(struct session *session);
void bios_coprocessor_interrupt(struct session *session);

/* clock.c */
void bios_timer_interrupt(struct session *session);
void bios_real_time_clock_interrupt(struct session *session);
void bios_clock(struct session *session);
bool bios_timer_is_hooked(const struct session *session);

/* Sets the count of ticks from the session's time of day. */
void bios_set_ticks(struct session *session);

/* Returns to the caller, with carry clear, once that much time has passed. */
void bios_delay(struct session *session, uint64_t nanoseconds);

/* keyboard.c: scan codes become keystrokes. */
void bios_keyboard_interrupt(struct session *session);

/* Queues the keys that make a character. False if there is no room. */
bool bios_type_letter(struct keyboard *keyboard, char letter);

/* keys.c: the buffer of keystrokes, each a scan code above a character. */
void bios_keys_init(void);
void bios_keys(struct session *session);
bool bios_store_key(uint16_t keystroke);
void bios_discard_keys(void);

/* The next keystroke, as an 84-key keyboard would give it. False if there is none. */
bool bios_peek_key(uint16_t *keystroke);
void bios_remove_key(struct session *session);

/* Whether the keyboard should hold its next key back, rather than lose it to a full buffer. */
bool bios_keys_should_wait(const struct session *session);

/* video/ */
void bios_video_init(struct session *session);
void bios_video(struct session *session);
void bios_set_video_mode(struct session *session, uint8_t mode);
void bios_leave_graphics(struct session *session);      /* for a program that could not */
void bios_video_program_ended(struct session *session); /* frees what a client had mapped */
void bios_move_video_window(struct session *session, struct user_regs *regs);

/*
 * Prints at the cursor, as Int 10h function 0Eh does. video/text.h has the attributes. May sleep.
 */
void bios_teletype(struct session *session, const char *text, size_t length, int attribute);
