/*
 * The trace is always off.
 */
#include "kernel/monitor/trace.h"

bool tracing;

void trace_record(enum trace_kind kind, const char *text, uint32_t value)
{
}
