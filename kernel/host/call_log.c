/*
 * The log of calls. An emulated serial port takes milliseconds a line, so with a launcher it goes
 * through the link instead.
 */
#include "kernel/host/call_log.h"
#include "kernel/drivers/virtio/console.h"
#include "kernel/host/link.h"
#include "kernel/lib/format.h"
#include "kernel/lib/log.h"

enum { MOST_LOGGED = 256 };

bool logging_calls;

void log_call_line(const char *pattern, ...)
{
    char line[160];
    va_list arguments;
    va_start(arguments, pattern);
    size_t length = format_list(line, sizeof line, pattern, arguments);
    va_end(arguments);
    if (virtio_console_present())
        host_send(HOST_LOG, 0, line, length);
    else
        log_line("%s", line);
}

void log_unimplemented(uint8_t vector, unsigned function)
{
    static uint32_t logged[MOST_LOGGED];
    static unsigned count;
    uint32_t call = join_words(vector, function);
    for (unsigned i = 0; i < count; i++)
        if (logged[i] == call)
            return;
    if (count == ARRAY_SIZE(logged))
        return; /* a program must not be able to flood the log */
    logged[count++] = call;
    log_line("Int %02Xh function %02Xh is not implemented", vector, function);
}
