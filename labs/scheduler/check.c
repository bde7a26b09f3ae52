/* Fair shares, and prompt wake-ups. A hog counts its rounds until told to stop. */
#include "labs/native.h"

enum { HOGS = 3, LONGEST_RUN_MS = 400 };

static volatile struct {
    uint32_t started, stop, rounds[HOGS];
} * board;

static void hog(void)
{
    board = shared("board");
    lock((void *)board);
    uint32_t me = board->started++;
    unlock((void *)board);
    for (; !board->stop && board->rounds[me] < LONGEST_RUN_MS; board->rounds[me]++)
        for (volatile int i = 0; i < 40000; i++) { /* about a millisecond of the CPU */
        }
}

static void start_hogs(int count)
{
    board = shared("board");
    for (int i = 0; i < count; i++)
        START(hog);
}

static void hogs_share_equally(void)
{
    start_hogs(HOGS);
    sleep_ms(150);
    board->stop = true;
    for (int i = 0; i < HOGS; i++)
        REQUIRE(board->rounds[i] > 20 && board->rounds[i] < 100);
}

static void a_sleeper_runs_at_once(void)
{
    start_hogs(HOGS);
    sleep_ms(30);
    REQUIRE(board->rounds[0] < LONGEST_RUN_MS / 2);
    uint32_t start = microseconds();
    for (int i = 0; i < 20; i++)
        sleep_ms(5);
    REQUIRE(microseconds() - start < 20 * 5200);
}

static void a_long_sleep_earns_no_monopoly(void)
{
    start_hogs(1);
    sleep_ms(150);
    uint32_t before = board->rounds[0];
    spin(80);
    REQUIRE(board->rounds[0] - before > 15);
}

PLAY(ROLE(hog), ROLE(hogs_share_equally), ROLE(a_sleeper_runs_at_once),
     ROLE(a_long_sleep_earns_no_monopoly))
