/* Floating-point numbers as text. Digits after the 18th are shown as zeros. */
#include <ctype.h>
#include <float.h>
#include <stdint.h>
#include <string.h>

#include "userland/sdk/libc/format.h"

#ifdef __ATRIUM_16BIT__

/* Every program would pay for the real thing out of its 64 KB. */
void format_real(struct sink *sink, const struct field *field, char letter, double value)
{
    (void)letter, (void)value;
    format_padded(sink, field, "", 0, "?", 1);
}

#else

enum { DIGITS = 18, DEFAULT_PRECISION = 6, MAX_PRECISION = 100, LEAST_FIXED_EXPONENT = -4 };

/* A number that is not negative: digits[0].digits[1]... times ten to the `exponent`. */
struct decimal {
    char digits[DIGITS];
    int exponent;
};

static void to_decimal(long double value, struct decimal *number)
{
    long double power = 1;
    for (number->exponent = 0; value >= power * 10; number->exponent++)
        power *= 10;
    value /= power;
    for (; value > 0 && value < 1; number->exponent--)
        value *= 10;

    uint64_t whole = (uint64_t)(value * 1e17L + 0.5L);
    if (whole >= (uint64_t)1e18L) {
        whole /= 10;
        number->exponent++;
    }
    for (int i = DIGITS; i-- > 0; whole /= 10)
        number->digits[i] = (char)(whole % 10);
}

static int digit_at(const struct decimal *number, int index)
{
    return index >= 0 && index < DIGITS ? number->digits[index] : 0;
}

/* Keeps `count` digits. An exact half goes to the even neighbour. */
static void round_to(struct decimal *number, int count)
{
    bool breaks_tie = digit_at(number, count - 1) % 2;
    for (int i = count + 1; i < DIGITS; i++)
        breaks_tie |= digit_at(number, i) != 0;
    bool carry = digit_at(number, count) + breaks_tie > 5;

    for (int i = DIGITS; i-- > 0;) {
        int digit = i < count ? number->digits[i] + carry : 0;
        carry = i < count ? digit == 10 : carry;
        number->digits[i] = (char)(digit % 10);
    }
    if (carry) {
        number->digits[0] = 1;
        number->exponent++;
    }
}

/* Writes the digits with the point after the one at `point`. Returns the end. */
static char *spell(char *text, const struct decimal *number, int point, int decimals, bool trim)
{
    while (trim && decimals > 0 && digit_at(number, point + decimals) == 0)
        decimals--;
    for (int i = point < 0 ? point : 0; i <= point + decimals; i++) {
        if (i == point + 1)
            *text++ = '.';
        *text++ = (char)('0' + digit_at(number, i));
    }
    return text;
}

static char *spell_finite(char *text, char letter, int precision, double value)
{
    struct decimal number;
    bool general = tolower(letter) == 'g', fixed = tolower(letter) == 'f';

    to_decimal(value, &number);
    if (general && precision > 0)
        precision--;
    round_to(&number, 1 + precision + (fixed ? number.exponent : 0));
    if (fixed)
        return spell(text, &number, number.exponent, precision, false);
    if (general && number.exponent >= LEAST_FIXED_EXPONENT && number.exponent <= precision)
        return spell(text, &number, number.exponent, precision - number.exponent, true);
    text = spell(text, &number, 0, precision, general);
    return text + sprintf(text, "%c%+03d", isupper(letter) ? 'E' : 'e', number.exponent);
}

void format_real(struct sink *sink, const struct field *field, char letter, double value)
{
    char text[DBL_MAX_10_EXP + MAX_PRECISION + 8], *end;
    char sign[] = {__builtin_signbit(value) ? '-' : field->positive_sign, '\0'};
    int precision = field->precision < 0 ? DEFAULT_PRECISION : field->precision;

    if (__builtin_isfinite(value))
        end = spell_finite(text, letter, precision < MAX_PRECISION ? precision : MAX_PRECISION,
                           __builtin_fabs(value));
    else
        end = stpcpy(text, __builtin_isnan(value) ? "nan" : "inf");
    format_padded(sink, field, sign, 0, text, end - text);
}

#endif
