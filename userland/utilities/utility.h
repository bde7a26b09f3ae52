/* What the utilities share: how they read their command line, and how they give up. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

enum { USAGE_ERROR = 2 }; /* an errorlevel */

/* Each utility defines its own: the line that /? and a wrong call print. */
extern const char usage[];

/* Prints a line to standard error, and exits with USAGE_ERROR. */
_Noreturn void fail(const char *format, ...) PRINTF_LIKE(1, 2);
_Noreturn void fail_with_usage(void);

/* Takes the switches out of argv, and returns the new argc. Each must start with one of
 * `letters`. On /? it prints the usage and exits. */
int take_switches(int argc, char **argv, const char *letters);
/* What follows the letter of a switch that was given, or NULL. */
const char *given(char letter);

/* A whole number, in decimal or with 0x, and perhaps with K or M after it. */
unsigned number_from(const char *word);
/* The command tail after its first `words` words, as it was typed. */
const char *tail_after(int words);

/* Opens a file to read, or fails. NULL names standard input. */
FILE *open_input(const char *path);
/* Fails unless the program runs on Atrium. */
void require_atrium(void);
/* One word for an enum atrium_session_state. */
const char *session_state_name(unsigned state);
