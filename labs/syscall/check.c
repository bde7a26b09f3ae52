/* Sleeping, telling the time, and waiting for a child. */
#include "labs/native.h"

static void time_advances(void)
{
    struct sys_time before = {0}, after = {0};
    REQUIRE(SYSCALL(SYS_TIME, &before) == 0);
    spin(20);
    REQUIRE(SYSCALL(SYS_TIME, &after) == 0);
    REQUIRE(after.milliseconds - before.milliseconds >= 19);
    REQUIRE(after.milliseconds - before.milliseconds <= 22);
    REQUIRE(after.seconds / (24 * 60 * 60) == 10957); /* days from 1970 to 2000 */
}

static void time_refuses_bad_pointers(void)
{
    REQUIRE(SYSCALL(SYS_TIME, KERNEL_ADDRESS) == -SYS_INVALID_PARAMETER);
    REQUIRE(SYSCALL(SYS_TIME, allocate(1, PAG_COMMIT | PAG_READ)) == -SYS_INVALID_PARAMETER);
}

static void sleep_lasts_as_asked(void)
{
    uint32_t start = microseconds();
    REQUIRE(SYSCALL(SYS_SLEEP, 30) == 0);
    REQUIRE(microseconds() - start >= 29900 && microseconds() - start < 35000);
}

static void end_with_7(void)
{
    exit(7);
}

static void end_later_with_9(void)
{
    spin(10);
    exit(9);
}

static void wait_gives_that_childs_errorlevel(void)
{
    int first = START(end_with_7), second = START(end_later_with_9);
    REQUIRE(SYSCALL(SYS_WAIT, second) == 9);
    REQUIRE(SYSCALL(SYS_WAIT, first) == 7);
    REQUIRE(SYSCALL(SYS_WAIT, first) == -SYS_INVALID_PROCESS);
}

static void sleep_for_an_hour(void)
{
    SYSCALL(SYS_SLEEP, 60 * 60 * 1000);
}

static void leave_a_sleeper_behind(void)
{
    START(sleep_for_an_hour);
    spin(10);
}

static void a_kill_ends_a_sleep(void)
{
    uint32_t start = microseconds();
    REQUIRE(SYSCALL(SYS_WAIT, START(leave_a_sleeper_behind)) == 0);
    REQUIRE(microseconds() - start < 1000000);
}

PLAY(ROLE(time_advances), ROLE(time_refuses_bad_pointers), ROLE(sleep_lasts_as_asked),
     ROLE(end_with_7), ROLE(end_later_with_9), ROLE(wait_gives_that_childs_errorlevel),
     ROLE(sleep_for_an_hour), ROLE(leave_a_sleeper_behind), ROLE(a_kill_ends_a_sleep))
