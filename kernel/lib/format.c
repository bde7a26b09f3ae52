/*
 * Formatting into a buffer.
 */
#include "kernel/lib/format.h"
#include "kernel/lib/string.h"

struct output {
    char *buffer;
    size_t capacity, length;
};

struct conversion {
    bool left_aligned;
    char padding;
    uint32_t width, precision;
    unsigned longs; /* how many `l`s */
};

static void put(struct output *output, char letter)
{
    if (output->length + 1 < output->capacity)
        output->buffer[output->length++] = letter;
}

static void put_field(struct output *output, const struct conversion *how, const char *text,
                      size_t length)
{
    for (size_t i = length; !how->left_aligned && i < how->width; i++)
        put(output, how->padding);
    for (size_t i = 0; i < length; i++)
        put(output, text[i]);
    for (size_t i = length; how->left_aligned && i < how->width; i++)
        put(output, ' ');
}

static void put_number(struct output *output, const struct conversion *how, char kind,
                       uint64_t value)
{
    const char *digits = kind == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    unsigned base = kind == 'd' || kind == 'u' ? 10 : 16;
    bool negative = kind == 'd' && (int64_t)value < 0;
    char text[24], *first = text + sizeof text;
    if (negative)
        value = -value;
    do
        *--first = digits[value % base];
    while (value /= base);
    if (negative)
        *--first = '-';
    put_field(output, how, first, text + sizeof text - first);
}

static void put_string(struct output *output, const struct conversion *how, const char *text)
{
    size_t length = 0;
    while (length < how->precision && text[length])
        length++;
    put_field(output, how, text, length);
}

static struct conversion parse_conversion(const char **pattern, va_list *arguments)
{
    struct conversion how = {.padding = ' ', .precision = UINT32_MAX};
    how.left_aligned = **pattern == '-';
    *pattern += how.left_aligned;
    if (**pattern == '0')
        how.padding = '0';
    how.width = parse_decimal(pattern);
    if (string_after(*pattern, ".*")) {
        how.precision = va_arg(*arguments, int);
        *pattern += 2;
    }
    for (; **pattern == 'l' || **pattern == 'z'; ++*pattern)
        how.longs++;
    return how;
}

static uint64_t next_number(const struct conversion *how, char kind, va_list *arguments)
{
    if (how->longs == 2)
        return va_arg(*arguments, unsigned long long);
    if (how->longs == 1 || kind == 'p')
        return kind == 'd' ? (uint64_t)va_arg(*arguments, long) : va_arg(*arguments, unsigned long);
    return kind == 'd' ? (uint64_t)va_arg(*arguments, int) : va_arg(*arguments, unsigned);
}

size_t format_list(char *buffer, size_t capacity, const char *pattern, va_list arguments)
{
    struct output output = {buffer, capacity, 0};
    va_list rest;
    va_copy(rest, arguments);
    while (*pattern) {
        if (*pattern++ != '%') {
            put(&output, pattern[-1]);
            continue;
        }
        struct conversion how = parse_conversion(&pattern, &rest);
        char kind = *pattern++;
        if (kind == 's')
            put_string(&output, &how, va_arg(rest, const char *));
        else if (kind == 'c')
            put(&output, (char)va_arg(rest, int));
        else if (kind == '%')
            put(&output, '%');
        else
            put_number(&output, &how, kind, next_number(&how, kind, &rest));
    }
    va_end(rest);
    if (capacity)
        buffer[output.length] = '\0';
    return output.length;
}

size_t format(char *buffer, size_t capacity, const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    size_t length = format_list(buffer, capacity, pattern, arguments);
    va_end(arguments);
    return length;
}

uint32_t parse_decimal(const char **text)
{
    uint64_t value = 0;
    for (; **text >= '0' && **text <= '9'; ++*text)
        value = MIN(value * 10 + (**text - '0'), UINT32_MAX);
    return value;
}

uint32_t parse_hexadecimal(const char *text)
{
    static const char digits[] = "0123456789ABCDEF";
    uint32_t value = 0;
    for (const char *digit; *text && (digit = strchr(digits, ascii_upper(*text))); text++)
        value = value * 16 + (digit - digits);
    return value;
}
