/* Priorities, and their donation. Each role notes a letter when its work is done. */
#include "labs/native.h"

enum { SYS_SET_PRIORITY_CALL = 27, LOW = 1, LINK, MIDDLE, HIGH, TOP = 7, SETTLE_MS = 10 };

static void begin(int priority)
{
    REQUIRE(SYSCALL((enum syscall)SYS_SET_PRIORITY_CALL, priority) == 0);
}

static void note(const char *letter)
{
    char *order = shared("order");
    order[strlen(order)] = *letter;
}

static void low(void)
{
    void *inner = shared("inner");
    begin(LOW);
    lock(inner);
    for (volatile int i = 0; i < 3000000; i++) {
    }
    note("L");
    unlock(inner);
    note("l");
}

static void middle(void)
{
    begin(MIDDLE);
    spin(250);
    note("M");
}

static void high(void)
{
    begin(HIGH);
    lock(shared("inner"));
    note("H");
}

static void link(void)
{
    begin(LINK);
    lock(shared("outer"));
    lock(shared("inner"));
}

static void far_high(void)
{
    begin(HIGH);
    lock(shared("outer"));
    note("H");
}

/* Starts the roles one by one, each when the last is under way, and waits for them all. */
static const char *order_of(const char *const *roles)
{
    const char *order = shared("order");
    int children[4], count = 0;
    begin(TOP);
    for (; roles[count]; count++) {
        children[count] = spawn("CHECK.EXE", roles[count]);
        sleep_ms(SETTLE_MS);
    }
    while (count)
        REQUIRE(wait_for(children[--count]) == 0);
    printf("The order was %s.\n", order);
    return order;
}
#define ORDER_OF(...) order_of((const char *const[]){__VA_ARGS__, NULL})

static void the_highest_priority_runs(void)
{
    REQUIRE(strcmp(ORDER_OF("low child", "middle child"), "MLl") == 0);
}

static void a_holder_borrows_its_waiters_priority(void)
{
    REQUIRE(strncmp(ORDER_OF("low child", "middle child", "high child"), "LH", 2) == 0);
}

static void the_loan_ends_with_the_release(void)
{
    REQUIRE(strcmp(ORDER_OF("low child", "middle child", "high child"), "LHMl") == 0);
}

static void a_loan_passes_along_a_chain(void)
{
    REQUIRE(strncmp(ORDER_OF("low child", "link child", "middle child", "far_high child"), "LH",
                    2) == 0);
}

PLAY(ROLE(low), ROLE(middle), ROLE(high), ROLE(link), ROLE(far_high),
     ROLE(the_highest_priority_runs), ROLE(a_holder_borrows_its_waiters_priority),
     ROLE(the_loan_ends_with_the_release), ROLE(a_loan_passes_along_a_chain))
