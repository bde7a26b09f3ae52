/*
 * A countdown for each kind of failure.
 */
#include "kernel/host/injection.h"
#include "kernel/host/options.h"
#include "kernel/lib/log.h"

static const char *const option_names[] = {
    [INJECT_ALLOCATION] = "fail-allocation", [INJECT_DISK] = "fail-disk"};

static uint32_t earlier_sessions, countdown[INJECTION_KINDS];

void injection_next_session(void)
{
    for (enum injection kind = 0; kind < INJECTION_KINDS; kind++)
        countdown[kind] = earlier_sessions * option_number(option_names[kind], 0);
    earlier_sessions++;
}

bool injection_strikes(enum injection kind)
{
    if (countdown[kind] == 0 || --countdown[kind])
        return false;
    log_line("%s: striking in run %u", option_names[kind], earlier_sessions - 1);
    return true;
}
