/*
 * Calling a service's functions from a table, and logging calls by name.
 */
#include "vdm/monitor/interrupt.h"
#include "vdm/session.h"

void log_call(const struct session *session, uint8_t vector, const char *name)
{
    const struct user_regs *regs = &session->regs;
    log_call_line("[%u] %04X:%04X Int %02Xh %s: AX=%04X BX=%04X CX=%04X DX=%04X",
                  session->console.number, regs->cs, regs->eip, vector, name, regs->ax, regs->bx,
                  regs->cx, regs->dx);
}

bool service_dispatch(struct session *session, uint8_t vector, const struct service_call *calls,
                      size_t count, unsigned function)
{
    if (function >= count || !calls[function].handler) {
        log_unimplemented(vector, function);
        return false;
    }
    if (logging_calls)
        log_call(session, vector, calls[function].name);
    calls[function].handler(session, &session->regs);
    return true;
}
