/* A DOS program's life: its start, its command tail, and its end. */
#include <atrium.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "userland/sdk/dos/calls.h"
#include "userland/sdk/libc/system.h"

enum { STRING_COUNT_SIZE = 2 /* between the variables and the program's path */ };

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
    char program[dos_environment_string_size(offset)];
    dos_peek(dos_environment, offset, program, sizeof program);
    run_main(program, dos_command_tail());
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
