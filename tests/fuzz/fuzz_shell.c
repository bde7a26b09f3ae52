/*
 * A batch file's line, taken apart as the shell does it.
 *
 * Sources: userland/shell/parse.c userland/shell/expand.c
 */
#include "tests/fuzz/fuzz.h"
#include "userland/shell/parse.h"

static char *value;

static const char *variable(const char *name, size_t length)
{
    return length % 2 ? value : NULL;
}

static void take_apart(char *command)
{
    char path[20];
    enum redirection found;
    do
        found = take_redirection(command, path, sizeof path);
    while (found != NO_REDIRECTION && found != BAD_REDIRECTION);
    after_keyword(command, "NOT");
    after_command(command, "CD");
    struct arguments arguments;
    if (parse_arguments(command, "ASW", &arguments))
        return;
    for (int i = 0; i < arguments.count; i++)
        if (apply_pattern(value, file_name(unquote(arguments.words[i])), path, sizeof path))
            REQUIRE(strlen(path) < sizeof path);
}

void fuzz(struct input *input)
{
    char text[LINE_SIZE], expanded[LINE_SIZE], line[LINE_SIZE];
    uint32_t choices = take_number(input, 1);
    char *call = take_line(input, LINE_SIZE);
    value = take_line(input, LINE_SIZE);
    size_t size = MIN(input->size, sizeof text - 1);
    take(input, text, size);
    REQUIRE(cut_line(text, size) <= size);
    is_label(text, value);
    if (expand(text, &(struct scope){choices & 1 ? call : NULL, choices / 2, variable}, expanded) &&
        substitute(expanded, 'F', value, line)) {
        for (char *command = line, *rest; command; command = rest) {
            rest = split_pipe(command);
            take_apart(command);
        }
    }
    free(call);
    free(value);
}
