/* A condition variable on a shared block. */
#include "labs/native.h"

enum { SYS_CONDITION_WAIT_CALL = 30, SYS_CONDITION_SIGNAL_CALL = 31 };
enum { ONE, ALL, WAITERS = 3, ITEMS = 200, SETTLE_MS = 20 };

static struct {
    volatile uint32_t woken, item, is_full;
} * room;

static int await(void)
{
    return SYSCALL((enum syscall)SYS_CONDITION_WAIT_CALL, room);
}

static void signal(int whom)
{
    REQUIRE(SYSCALL((enum syscall)SYS_CONDITION_SIGNAL_CALL, room, whom) == 0);
}

static void waiter(void)
{
    lock(room = shared("room"));
    REQUIRE(await() == 0);
    unlock(room); /* fails unless the wait took the lock again */
    __atomic_add_fetch(&room->woken, 1, __ATOMIC_SEQ_CST);
}

static uint32_t woken_by(int whom)
{
    sleep_ms(SETTLE_MS);
    signal(whom);
    sleep_ms(SETTLE_MS);
    return room->woken;
}

static void a_signal_wakes_one_and_a_broadcast_all(void)
{
    room = shared("room");
    for (int i = 0; i < WAITERS; i++)
        START(waiter);
    REQUIRE(woken_by(ONE) == 1);
    REQUIRE(woken_by(ALL) == WAITERS);
}

static void a_signal_is_not_remembered(void)
{
    room = shared("room");
    signal(ONE);
    START(waiter);
    sleep_ms(SETTLE_MS);
    REQUIRE(room->woken == 0 && woken_by(ONE) == 1);
}

static void only_the_holder_may_wait(void)
{
    room = shared("room");
    REQUIRE(await() == SYS_LOCK_NOT_HELD);
}

static void producer(void)
{
    lock(room = shared("room"));
    for (uint32_t item = 0; item < ITEMS; item++) {
        while (room->is_full)
            REQUIRE(await() == 0);
        room->item = item;
        room->is_full = true;
        signal(ONE);
    }
}

static void every_item_arrives_in_order(void)
{
    lock(room = shared("room"));
    START(producer);
    for (uint32_t item = 0; item < ITEMS; item++) {
        while (!room->is_full)
            REQUIRE(await() == 0);
        REQUIRE(room->item == item);
        room->is_full = false;
        signal(ONE);
    }
}

PLAY(ROLE(waiter), ROLE(a_signal_wakes_one_and_a_broadcast_all), ROLE(a_signal_is_not_remembered),
     ROLE(only_the_holder_may_wait), ROLE(producer), ROLE(every_item_arrives_in_order))
