/* Making one text of another: variables in a line, and wildcards in a new name. */
#include <ctype.h>
#include <string.h>

#include "userland/shell/parse.h"

struct builder {
    char *text;
    size_t size, length; /* The length goes on counting when the text is full. */
};

static void add(struct builder *builder, const char *text, size_t length)
{
    if (builder->length + length < builder->size)
        memcpy(builder->text + builder->length, text, length);
    builder->length += length;
}

static bool finish(struct builder *builder)
{
    bool fits = builder->length < builder->size;
    builder->text[fits ? builder->length : 0] = '\0';
    return fits;
}

static const char *nth_word(const char *text, int index)
{
    for (; index > 0; index--)
        text = skip_any(text + span_to(text, DELIMITERS), DELIMITERS);
    return text;
}

/* Adds what the text after a % stands for. Returns where the line goes on. At the prompt a name
 * that is not set stays as it is, so that a % can be typed. */
static const char *expand_one(struct builder *builder, const char *text, const struct scope *scope)
{
    if (*text == '%') {
        add(builder, "%", 1);
        return text + 1;
    }
    if (scope->call && (isdigit((unsigned char)*text) || *text == '*')) {
        const char *word = nth_word(scope->call, *text == '*' ? 1 : scope->shift + *text - '0');
        add(builder, word, *text == '*' ? strlen(word) : span_to(word, DELIMITERS));
        return text + 1;
    }
    const char *end = strchr(text, '%');
    const char *value = end ? scope->variable(text, end - text) : NULL;
    if (value)
        add(builder, value, strlen(value));
    else if (!scope->call)
        add(builder, "%", 1);
    return value || (end && scope->call) ? end + 1 : text;
}

bool expand(const char *line, const struct scope *scope, char *result)
{
    struct builder builder = {result, LINE_SIZE, 0};
    while (*line) {
        if (*line == '%')
            line = expand_one(&builder, line + 1, scope);
        else
            add(&builder, line++, 1);
    }
    return finish(&builder);
}

bool substitute(const char *line, char letter, const char *value, char *result)
{
    struct builder builder = {result, LINE_SIZE, 0};
    for (; *line; line++) {
        if (line[0] == '%' && toupper((unsigned char)line[1]) == toupper((unsigned char)letter)) {
            add(&builder, value, strlen(value));
            line++;
        } else {
            add(&builder, line, 1);
        }
    }
    return finish(&builder);
}

static size_t stem_length(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot ? (size_t)(dot - name) : strlen(name);
}

/* One part of the name: its stem or its extension. */
static void apply_part(struct builder *builder, const char *part, size_t length,
                       const char *pattern, size_t pattern_length)
{
    for (size_t i = 0; i < pattern_length; i++) {
        if (pattern[i] != '*' && pattern[i] != '?')
            add(builder, &pattern[i], 1);
        else if (i < length)
            add(builder, &part[i], pattern[i] == '*' ? length - i : 1);
    }
}

bool apply_pattern(const char *name, const char *pattern, char *result, size_t size)
{
    struct builder builder = {result, size, 0};
    size_t stem = stem_length(name), pattern_stem = stem_length(pattern);
    const char *extension = name + stem, *pattern_extension = pattern + pattern_stem;

    apply_part(&builder, name, stem, pattern, pattern_stem);
    apply_part(&builder, extension, strlen(extension), pattern_extension,
               strlen(pattern_extension));
    if (builder.length > 0 && builder.length < size && result[builder.length - 1] == '.')
        builder.length--;
    return finish(&builder);
}
