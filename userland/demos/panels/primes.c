/* DEMO's panel for the search for primes: where each worker sees the block, and the finds. */
#include "userland/demos/panels/panel.h"

static const struct primes *primes;

static void open_primes(void)
{
    primes = demo_open(PRIMES, sizeof *primes)->data;
}

static void draw_primes(void)
{
    for (int kind = 0; kind < WORKER_KINDS; kind++) {
        const struct prime_worker *worker = &primes->workers[kind];
        bool is_native = kind == NATIVE_WORKER;
        pen(LABEL, "%-15s sees the block at ", is_native ? "Native process" : "DPMI client");
        pen(LIGHT_MAGENTA, "%08X", worker->address);
        pen(FAINT, "%6u ranges     ", worker->ranges);
        pen(LABEL, is_native ? "largest " : "primes  ");
        pen(VALUE, "%8u", is_native ? primes->largest : primes->count);
        pen_end_line(LABEL);
    }
}

static bool report_primes(void)
{
    const struct prime_worker *dos = &primes->workers[DPMI_WORKER],
                              *native = &primes->workers[NATIVE_WORKER];
    printf("Primes: %u below %u; %u ranges by a DPMI client, %u by a native process\n",
           primes->count, primes->ranges_given * PRIME_RANGE, dos->ranges, native->ranges);
    return dos->ranges + native->ranges == primes->ranges_given;
}

const struct panel primes_panel = {
    .name = "PRIMES",
    .title = "A search for primes, shared between DOS and a native process",
    .explanation = "One source file is built twice. The DPMI client reaches the block by 0D00h,\n"
                   "the native process by OS/2's calls, and they share its address and its lock.",
    .workers = {"PRIMES", "NPRIMES"},
    .area = {0, 14, 80, 4},
    .open = open_primes,
    .draw = draw_primes,
    .report = report_primes,
};
