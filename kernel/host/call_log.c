/*
 * Remembering which unimplemented calls have been logged.
 */
#include "kernel/host/call_log.h"
#include "kernel/lib/log.h"

enum { MOST_LOGGED = 256 };

bool logging_calls;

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
