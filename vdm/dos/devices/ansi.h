/*
 * The escape sequences of ANSI.SYS, in what is written to CON.
 */
#pragma once

#include "vdm/bios/video/text.h"

enum { ANSI_NUMBERS = 16 };

/* All zeros at the start. */
struct ansi {
    enum { ANSI_TEXT, ANSI_AFTER_ESCAPE, ANSI_IN_NUMBERS, ANSI_IN_QUOTES } state;
    uint8_t numbers[ANSI_NUMBERS], last; /* the index of the one being read */
    char quote;

    bool has_colours, no_wrap;
    uint8_t attribute;
    struct position saved;
};

/* May sleep. */
void ansi_print(struct session *session, struct ansi *ansi, const char *text, size_t length);

/* Whether the BIOS's teletype alone would do the same with this character. */
bool ansi_is_plain(const struct ansi *ansi, char character);
