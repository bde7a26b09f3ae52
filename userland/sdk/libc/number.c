/* Numbers from text, and their magnitudes. */
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>

enum { NOT_A_DIGIT = 36, MAX_EXPONENT = 4000 };

static int digit_value(char c)
{
    if (isdigit(c))
        return c - '0';
    return isalpha(c) ? tolower(c) - 'a' + 10 : NOT_A_DIGIT;
}

static const char *skip_sign(const char *text, bool *negative)
{
    while (isspace(*text))
        text++;
    *negative = *text == '-';
    return text + (*text == '-' || *text == '+');
}

static const char *skip_base(const char *text, int *base)
{
    bool has_0x = text[0] == '0' && tolower(text[1]) == 'x' && isxdigit(text[2]);
    if (*base == 0)
        *base = has_0x ? 16 : *text == '0' ? 8 : 10;
    return has_0x && *base == 16 ? text + 2 : text;
}

/* One that is out of range gives the nearest that is not, and ERANGE. */
static unsigned long read_integer(const char *text, char **end, int base, bool is_signed)
{
    bool negative, too_large = false;
    const char *digits = skip_base(skip_sign(text, &negative), &base), *next = digits;
    unsigned long limit = is_signed ? (unsigned long)LONG_MAX + negative : ULONG_MAX, value = 0;

    for (int digit; (digit = digit_value(*next)) < base; next++) {
        too_large |= value > (limit - digit) / base;
        value = value * base + digit;
    }
    if (end)
        *end = (char *)(next == digits ? text : next);
    if (too_large) {
        errno = ERANGE;
        return limit;
    }
    return negative ? -value : value;
}

unsigned long strtoul(const char *text, char **end, int base)
{
    return read_integer(text, end, base, false);
}

long strtol(const char *text, char **end, int base)
{
    return (long)read_integer(text, end, base, true);
}

long atol(const char *text)
{
    return strtol(text, NULL, 10);
}

int atoi(const char *text)
{
    return (int)atol(text);
}

static long double times_power_of_ten(long double value, long exponent)
{
    long double power = 1;
    for (int i = 0; i < MAX_EXPONENT && (i < exponent || -i > exponent); i++)
        power *= 10;
    return exponent < 0 ? value / power : value * power;
}

double strtod(const char *text, char **end)
{
    bool negative, in_fraction = false;
    const char *next = skip_sign(text, &negative);
    long double value = 0;
    long exponent = 0;
    int digits = 0;

    for (; isdigit(*next) || (*next == '.' && !in_fraction); next++) {
        if (*next == '.') {
            in_fraction = true;
        } else {
            value = value * 10 + (*next - '0');
            exponent -= in_fraction;
            digits++;
        }
    }
    char *after = (char *)next;
    if (tolower(*next) == 'e' && isdigit(next[1 + (next[1] == '-' || next[1] == '+')]))
        exponent += strtol(next + 1, &after, 10);
    if (end)
        *end = digits ? after : (char *)text;
    return (double)times_power_of_ten(negative ? -value : value, exponent);
}

double atof(const char *text)
{
    return strtod(text, NULL);
}

long labs(long number)
{
    return number < 0 ? -number : number;
}

int abs(int number)
{
    return (int)labs(number);
}
