/* The commands that run other commands, or end them: IF, FOR, CALL and EXIT. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "userland/shell/shell.h"

/* Each test takes its operands from *text and leaves that at the command, or NULL if they are bad.
 */

static char *take_word(char **text)
{
    char *word = skip_any(*text, DELIMITERS), *end = word + span_to(word, DELIMITERS);
    *text = *end ? end + 1 : NULL;
    *end = '\0';
    return word;
}

static bool test_errorlevel(char **text)
{
    char *word = take_word(text), *end;
    long least = strtol(word, &end, 10);
    if (*end || !isdigit(*word))
        *text = NULL;
    return errorlevel >= least;
}

__attribute__((noinline)) static bool test_exist(char **text)
{
    struct dos_search search;
    char *path = unquote(take_word(text)), *name = file_name(path);

    if (strcasecmp(name, "NUL") == 0) { /* DOS's way to ask for a folder */
        strcpy(name, ".");
        return is_folder(path);
    }
    if (!has_wildcards(path) && dos_attributes(path) >= 0)
        return true;
    if (ran_short())
        return false;
    bool found = dos_find_first(&search, path, DOS_HIDDEN | DOS_SYSTEM);
    dos_find_end(&search);
    return found;
}

static bool test_equal(char **text, bool any_case)
{
    char *left = *text, *left_end = left + span_to(left, BLANKS "=");
    *text = skip_any(left_end, BLANKS);
    if (strncmp(*text, "==", 2) != 0) {
        *text = NULL;
        return false;
    }
    const char *right = take_word(text);
    *left_end = '\0';
    return (any_case ? strcasecmp : strcmp)(left, right) == 0;
}

/* Moves *text past `keyword`, if that is next and is not the left side of a comparison. */
static bool take_keyword(char **text, const char *keyword)
{
    char *rest = after_keyword(*text, keyword);
    if (!rest ||
        (strncmp(skip_any(rest, BLANKS), "==", 2) == 0 && strcmp(keyword, "ERRORLEVEL") != 0))
        return false;
    *text = skip_any(rest, BLANKS);
    return true;
}

bool do_if(char *tail)
{
    char *text = skip_any(tail, BLANKS);
    bool any_case = take_keyword(&text, "/I"), negated = take_keyword(&text, "NOT");
    errno = 0;
    bool holds = take_keyword(&text, "ERRORLEVEL") ? test_errorlevel(&text)
                 : take_keyword(&text, "EXIST")    ? test_exist(&text)
                                                   : test_equal(&text, any_case);
    if (!text || !*skip_any(text, BLANKS))
        return complain_of_syntax();
    return could_look("IF EXIST") && (holds == negated || run_line(text));
}

struct loop {
    char letter;
    const char *command;
};

static bool run_body(const struct loop *loop, const char *value)
{
    if (!substitute(loop->command, loop->letter, value, scratch))
        return complain("Line too long");
    return run_line(scratch);
}

/* The matches get their short names, which every program can open. */
static bool run_for_matches(const struct loop *loop, const char *pattern)
{
    struct dos_search search;
    bool succeeded = true;

    FOR_EACH_MATCH(&search, pattern, 0) {
        char path[strlen(pattern) + sizeof search.short_name];
        sprintf(path, "%.*s%s", (int)(file_name(pattern) - pattern), pattern, search.short_name);
        succeeded = run_body(loop, path);
        if (break_pressed || exiting)
            break;
    }
    dos_find_end(&search);
    return (break_pressed || exiting || could_look(pattern)) && succeeded;
}

/* FOR %X IN (SET) DO COMMAND */
bool do_for(char *tail)
{
    char *name = skip_any(tail, BLANKS);
    char *in = name[0] == '%' && name[1] ? after_keyword(skip_any(name + 2, BLANKS), "IN") : NULL;
    char *set = in ? skip_any(in, BLANKS) : "", *end = set + span_to(set, ")");
    char *command = *set == '(' && *end ? after_keyword(skip_any(end + 1, BLANKS), "DO") : NULL;
    if (!command)
        return complain_of_syntax();

    struct loop loop = {name[1], command};
    bool succeeded = true;
    *end = '\0';
    for (set++; set && !break_pressed && !exiting;) {
        char *item = take_word(&set);
        if (*item)
            succeeded =
                has_wildcards(item) ? run_for_matches(&loop, unquote(item)) : run_body(&loop, item);
    }
    return succeeded;
}

bool do_call(char *tail)
{
    return stack_has_room() && run_command(tail, true);
}

/* EXIT [/B] [ERRORLEVEL] */
bool do_exit(char *tail)
{
    struct arguments arguments;
    if (!take_arguments(tail, "B", 0, 1, &arguments))
        return false;

    if (arguments.count > 0)
        errorlevel = (uint8_t)atoi(arguments.words[0]);
    else if (!in_batch())
        errorlevel = 0;
    if (SWITCH(&arguments, 'B') && in_batch())
        end_batch();
    else
        exiting = true;
    return true;
}
