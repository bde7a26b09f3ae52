/* What the utilities share: how they read their command line, and how they give up. */
#include "userland/utilities/utility.h"

#include <atrium.h>
#include <ctype.h>
#include <dos.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

static const char *switches[128];

void fail(const char *format, ...)
{
    va_list arguments;
    fflush(stdout);
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(USAGE_ERROR);
}

void fail_with_usage(void)
{
    fail("Usage: %s", usage);
}

/* A word between quotation marks is no switch, even if it starts with a slash. */
static bool was_quoted(int index)
{
    return *tail_after(index - 1) == '"';
}

static void note_switch(const char *text, const char *letters)
{
    if (*text == '?') {
        printf("Usage: %s\n", usage);
        exit(EXIT_SUCCESS);
    }
    if (!strchr(letters, toupper(*text)))
        fail("Invalid switch - /%s\nUsage: %s", text, usage);
    switches[toupper(*text)] = text + 1 + (text[1] == ':');
}

int take_switches(int argc, char **argv, const char *letters)
{
    int kept = 1;
    for (int i = 1; i < argc; i++) {
        if (*argv[i] != '/' || was_quoted(i))
            argv[kept++] = argv[i];
        else
            for (char *text = strtok(argv[i], "/"); text; text = strtok(NULL, "/"))
                note_switch(text, letters);
    }
    return kept;
}

const char *given(char letter)
{
    return switches[(int)letter];
}

unsigned number_from(const char *word)
{
    char *end;
    errno = 0;
    unsigned long number = strtoul(word, &end, strncasecmp(word, "0x", 2) == 0 ? 16 : 10);
    int shift = toupper(*end) == 'K' ? 10 : toupper(*end) == 'M' ? 20 : 0;

    if (!isdigit(*word) || end[shift > 0] || errno || number > ULONG_MAX >> shift)
        fail("Invalid number - %s", word);
    return number << shift;
}

const char *tail_after(int words)
{
    const char *tail = dos_command_tail();
    for (; *(tail += strspn(tail, " \t")) && words > 0; words--)
        for (bool quoted = false; *tail && (quoted || !isblank(*tail)); tail++)
            quoted ^= *tail == '"' && tail[-1] != '\\';
    return tail;
}

FILE *open_input(const char *path)
{
    FILE *file = path ? fopen(path, "r") : stdin;
    if (!file)
        fail("%s - %s", strerror(errno), path);
    return file;
}

void require_atrium(void)
{
    if (!atrium_session_number())
        fail("This program needs Atrium.");
}

const char *session_state_name(unsigned state)
{
    static const char *const names[] = {
        [ATRIUM_RUNNING] = "running",     [ATRIUM_WAITS_FOR_KEY] = "key",
        [ATRIUM_WAITS_FOR_LOCK] = "lock", [ATRIUM_WAITS_FOR_TIME] = "asleep",
        [ATRIUM_WAITS_FOR_PIPE] = "pipe", [ATRIUM_WAITS_FOR_CHILD] = "child",
    };
    return state < sizeof names / sizeof *names ? names[state] : "waiting";
}
