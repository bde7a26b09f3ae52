/* Calling the XMS driver from a DPMI client. */
#pragma once

#include <dpmi.h>

static inline struct regs call_xms(struct regs call)
{
    struct regs driver = {.eax = 0x4310};
    dpmi_simulate_interrupt(0x2F, &driver);
    call.cs = driver.es;
    call.ip = driver.bx;
    dpmi_call(&(struct regs){.eax = 0x0301, .edi = (uintptr_t)&call});
    return call;
}
