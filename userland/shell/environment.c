/*
 * The shell's variables, and SET, PATH and PROMPT.
 *
 * They lie on the heap in DOS's own form: NAME=VALUE strings and then an empty one, on a paragraph
 * boundary. The PSP points there, behind a header like DOS's, so that programs which edit their
 * parent's environment find it and its size.
 */
#include <stdlib.h>
#include <string.h>

#include "userland/shell/shell.h"

enum { ROOM_TO_GROW = 2048, MAX_SIZE = 0x7FF0, LARGE_STEP = 256 };

static char *block;
static size_t block_size;

static char *end_of_variables(void)
{
    char *entry = block;
    while (*entry)
        entry += strlen(entry) + 1;
    return entry;
}

static char *find(const char *name, size_t length)
{
    for (char *entry = block; *entry; entry += strlen(entry) + 1)
        if (strncasecmp(entry, name, length) == 0 && entry[length] == '=')
            return entry;
    return NULL;
}

uint16_t environment_segment(void)
{
    return dos_psp + (uintptr_t)block / PARAGRAPH;
}

/* Takes all that was asked for if there is room, and else as much as there is. */
static char *allocate(size_t least, size_t wanted)
{
    for (block_size = wanted & -PARAGRAPH; block_size > least + PARAGRAPH;
         block_size -= LARGE_STEP) {
        char *memory = calloc(1, block_size + 2 * PARAGRAPH);
        if (memory)
            return memory + PARAGRAPH + -(uintptr_t)memory % PARAGRAPH;
    }
    return NULL;
}

bool environment_init(size_t least_size)
{
    size_t used = dos_environment_size(), wanted = used + ROOM_TO_GROW;
    if (least_size > wanted)
        wanted = least_size < MAX_SIZE ? least_size : MAX_SIZE;
    block = allocate(used + LARGE_STEP, wanted);
    if (!block)
        return complain("The environment is too large: %u bytes", (unsigned)used);

    dos_peek(dos_environment, 0, block, used);
    struct dos_mcb header = {
        .kind = MCB_LAST, .owner = dos_psp, .paragraphs = block_size / PARAGRAPH};
    memcpy(block - sizeof header, &header, sizeof header);
    uint16_t segment = environment_segment();
    dos_poke(dos_psp, PSP_ENVIRONMENT, &segment, sizeof segment);
    return set_variable("CMDLINE", ""); /* It was meant for us alone. */
}

const char *variable(const char *name)
{
    const char *entry = find(name, strlen(name));
    return entry ? entry + strlen(name) + 1 : NULL;
}

const char *expandable_variable(const char *name, size_t length)
{
    static char computed[PATH_MAX];
    const char *entry = find(name, length);

    if (entry)
        return entry + length + 1;
    if (strncasecmp(name, "CD%", length + 1) == 0)
        return dos_current_folder(0, computed) == 0 ? computed : NULL;
    if (strncasecmp(name, "ERRORLEVEL%", length + 1) != 0)
        return NULL;
    sprintf(computed, "%d", errorlevel);
    return computed;
}

bool set_variable(const char *name, const char *value)
{
    char *old = find(name, strlen(name)), *end = end_of_variables();
    size_t old_size = old ? strlen(old) + 1 : 0;
    size_t new_size = *value ? strlen(name) + strlen(value) + sizeof "=" : 0;

    if (end - block - old_size + new_size >= block_size)
        return complain("Out of environment space");
    if (old)
        memmove(old, old + old_size, end - old - old_size);
    end -= old_size;
    if (*value)
        stpcpy(stpcpy(end + strlen(strupr(strcpy(end, name))), "="), value);
    end[new_size] = '\0';
    return true;
}

/* Lists the variables whose names start with `prefix`. */
static bool list_variables(const char *prefix)
{
    bool found = !*prefix;
    for (const char *entry = block; *entry; entry += strlen(entry) + 1) {
        if (strncasecmp(entry, prefix, strlen(prefix)) == 0) {
            puts(entry);
            found = true;
        }
    }
    return found || complain("Variable not set - %s", prefix);
}

bool do_set(char *tail)
{
    char *name = skip_any(tail, BLANKS), *equals = strchr(name, '=');
    if (!equals) {
        name[strcspn(name, BLANKS)] = '\0';
        return list_variables(name);
    }
    *equals = '\0';
    return *name ? set_variable(name, equals + 1) : complain_of_syntax();
}

bool do_path(char *tail)
{
    char *list = skip_any(tail, BLANKS "="), *end = list + strlen(list);
    while (end > list && strchr(BLANKS, end[-1]))
        *--end = '\0';

    if (*list)
        return set_variable("PATH", strcmp(list, ";") == 0 ? "" : strupr(list));
    if (variable("PATH"))
        printf("PATH=%s\n", variable("PATH"));
    else
        puts("No Path");
    return true;
}

bool do_prompt(char *tail)
{
    return set_variable("PROMPT", skip_any(tail, BLANKS "="));
}
