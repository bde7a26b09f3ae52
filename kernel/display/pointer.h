/*
 * Whose the mouse is. A focused program that listens to it captures it. Otherwise it moves the
 * desktop's arrow: a click gives a tile the focus, a drag copies text, and another button pastes.
 */
#pragma once

#include "kernel/console/console.h"

/* May sleep. */
void pointer_route(struct mouse_event event);

bool pointer_is_captured_by(const struct console *console);

/* Takes the mouse from the focused program until its tile is clicked, or gives it back. */
void pointer_toggle_capture(void);

/* The desktop draws between these two. */
void pointer_erase(void);
void pointer_draw(void);

/* The usual arrow, which sessions start with too. */
extern const struct mouse_pointer arrow_pointer;
