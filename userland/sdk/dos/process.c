/* A DOS program's life: its command tail and environment, its children, and its end. */
#include <atrium.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "userland/sdk/dos/calls.h"
#include "userland/sdk/libc/system.h"

enum { FCB_SIZE = 37, STRING_COUNT_SIZE = 2 /* between the variables and the program's path */ };

struct far_pointer {
    uint16_t offset, segment;
};

/* The parameters of EXEC, followed by what they point to. */
struct launch {
    uint16_t environment;
    struct far_pointer tail_at, fcb_at[2];
    uint8_t tail_length;
    char tail[DOS_TAIL_MAX + 1];
    char fcbs[2][FCB_SIZE];
};

/* The size of the environment's string at `offset`, with its NUL. */
static size_t string_size(unsigned offset)
{
    size_t size = 0;
    for (char c = ' '; c; size++)
        dos_peek(dos_environment, offset + size, &c, 1);
    return size;
}

static char *copy_string(unsigned offset)
{
    size_t size = string_size(offset);
    char *copy = malloc(size);
    if (copy)
        dos_peek(dos_environment, offset, copy, size);
    return copy;
}

/* The offset of the variable `name`, or of the empty string after the last variable. */
static unsigned find_variable(const char *name)
{
    size_t length = strlen(name), size;
    char start[length + 1];
    unsigned offset = 0;

    for (; (size = string_size(offset)) > 1; offset += size) {
        dos_peek(dos_environment, offset, start, length + 1);
        if (size > length && start[length] == '=' && strncasecmp(start, name, length) == 0)
            break;
    }
    return offset;
}

/* The environment lies outside the program's reach, so a value is copied, the first time. */
char *getenv(const char *name)
{
    static struct copy {
        struct copy *next;
        unsigned offset;
        char *value;
    } * copies;

    unsigned offset = find_variable(name);
    if (string_size(offset) == 1)
        return NULL;
    struct copy *copy = copies;
    while (copy && copy->offset != offset)
        copy = copy->next;
    if (!copy && (copy = malloc(sizeof *copy))) {
        *copy = (struct copy){copies, offset, copy_string(offset + strlen(name) + 1)};
        copies = copy;
    }
    return copy ? copy->value : NULL;
}

size_t dos_environment_size(void)
{
    size_t total = 0, size;
    do
        total += size = string_size(total);
    while (size > 1);
    return total;
}

char *dos_command_tail(void)
{
    static struct {
        uint8_t length;
        char text[DOS_TAIL_MAX + 1];
    } tail;

    dos_peek(dos_psp, PSP_TAIL, &tail, sizeof tail);
    char *line = tail.length >= TAIL_WAS_CUT ? getenv("CMDLINE") : NULL;
    if (line) {
        char *closing = *line == '"' ? strchr(line + 1, '"') : NULL;
        return closing ? closing + 1 : line + strcspn(line, " \t");
    }
    tail.text[tail.length < DOS_TAIL_MAX ? tail.length : DOS_TAIL_MAX] = '\0';
    return tail.text;
}

void dos_start(void)
{
    unsigned offset = dos_environment_size() + STRING_COUNT_SIZE;
    char program[string_size(offset)];
    dos_peek(dos_environment, offset, program, sizeof program);
    run_main(program, dos_command_tail());
}

/* Old programs expect their first two arguments as FCBs. */
static void parse_fcbs(struct launch *launch)
{
    size_t parsed = 0;
    for (int i = 0; i < 2; i++) {
        uint16_t base = dos_share(launch, sizeof *launch),
                 tail = base + offsetof(struct launch, tail);
        struct regs regs = {.eax = DOS_PARSE_NAME,
                            .esi = tail + parsed,
                            .edi = base + offsetof(struct launch, fcbs) + i * FCB_SIZE};
        dos_call(&regs);
        dos_fetch(launch, base, sizeof *launch);
        for (parsed = regs.si - tail; !strchr(" \t,;=\r", launch->tail[parsed]);)
            parsed++;
    }
}

int dos_run(const char *path, const char *tail, uint16_t environment)
{
    struct launch launch = {.environment = environment ? environment : dos_environment};
    size_t length = strnlen(tail, DOS_TAIL_MAX);

    launch.tail_length = tail[length] ? TAIL_WAS_CUT : length;
    memcpy(launch.tail, tail, length);
    launch.tail[length] = '\r';
    parse_fcbs(&launch);

    uint16_t name = dos_share_text(path), base = dos_share(&launch, sizeof launch);
    struct far_pointer pointers[] = {{base + offsetof(struct launch, tail_length), dos_psp},
                                     {base + offsetof(struct launch, fcbs[0]), dos_psp},
                                     {base + offsetof(struct launch, fcbs[1]), dos_psp}};
    dos_poke(dos_psp, base + offsetof(struct launch, tail_at), pointers, sizeof pointers);
    if (dos(DOS_EXECUTE, base, 0, name) < 0)
        return -1;
    return (uint8_t)dos(DOS_CHILD_STATUS, 0, 0, 0);
}

int system(const char *command)
{
    const char *shell = getenv("COMSPEC");
    char tail[DOS_TAIL_MAX + 1];

    if (!command)
        return shell != NULL;
    if (!shell)
        return fail_with(ENOENT);
    if (snprintf(tail, sizeof tail, " /C %s", command) > DOS_TAIL_MAX)
        return fail_with(E2BIG);
    fflush(NULL);
    return dos_run(shell, tail, 0);
}

pid_t getpid(void)
{
    return atrium_session_number();
}

void _exit(int errorlevel)
{
    for (;;)
        interrupt(INT_DOS, &(struct regs){.eax = DOS_EXIT | (uint8_t)errorlevel});
}
