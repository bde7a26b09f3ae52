/*
 * The kernel monitor: commands that show the kernel's own tables while it runs. It listens on the
 * serial port, has a console of its own behind the prefix key, and changes nothing.
 */
#pragma once

#include "kernel/lib/base.h"

/*
 * Takes one line of an answer, with no newline. Must not sleep, so that no table changes meanwhile.
 */
typedef void monitor_output(const char *line);

/* commands.c */
void monitor_execute(const char *command, monitor_output *output);

#define MONITOR_PROMPT "monitor> "

struct monitor_line {
    char text[64];
    size_t length;
};

/* console.c. May sleep. */
void monitor_toggle_console(void);

/* terminal.c */
void monitor_init(void);

/* Adds a typed letter to a line, or rubs one out. True if it ends the line. */
bool monitor_edit(struct monitor_line *line, char letter);

/* Answers the commands of the boot option `monitor` in the log. For a machine about to stop. */
void monitor_report(void);
