/* The engine behind printf() and its kin. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

/* Takes the output: a stream if there is one, else as much as fits in `text`. */
struct sink {
    FILE *stream;
    char *text;
    size_t room, length;
};

/* All that stands between a % and its letter. */
struct field {
    bool on_left, zero_padded, alternate;
    char positive_sign; /* '+', ' ' or NUL */
    int width;
    int precision; /* negative if none is given */
    int longs;     /* how many l's, less how many h's */
};

void format_into(struct sink *sink, const char *format, va_list arguments);

/* Writes a number's prefix, `zeros` zeros and `length` characters of `body`, padded to the width.
 */
void format_padded(struct sink *sink, const struct field *field, const char *prefix, int zeros,
                   const char *body, int length);

/* %e, %f and %g. */
void format_real(struct sink *sink, const struct field *field, char letter, double value);
