/*
 * Routing the real keyboard. The interrupt handler only queues keys; a task acts on them in order,
 * so that what is typed after "new session" reaches that session.
 */
#include "kernel/console/prefix.h"
#include "kernel/console/display.h"
#include "kernel/host/run.h"
#include "kernel/lib/log.h"
#include "kernel/sched/task.h"

enum { QUEUE_SIZE = 256 };

const char prefix_help[] =
    " 1-9 switch  n next  p previous  c new  k kill  q quit  Ctrl-] send it  Esc";

static struct {
    uint8_t key;
    bool released;
} queue[QUEUE_SIZE];
static unsigned queued, taken;
static struct wait_queue keys = {{&keys.sleepers, &keys.sleepers}};

static bool control_is_down, pending;

bool prefix_is_pending(void)
{
    return pending;
}

static bool is_modifier(enum key key)
{
    key &= ~KEY_EXTENDED;
    return key == KEY_CONTROL || key == KEY_ALT || key == KEY_LEFT_SHIFT || key == KEY_RIGHT_SHIFT;
}

static void obey(enum key key)
{
    struct console *numbered = key >= KEY_1 && key <= KEY_9 ? console_find(key - KEY_1 + 1) : NULL;
    if (numbered)
        console_focus(numbered);
    else if (key == KEY_N || key == KEY_P)
        console_focus_neighbour(key == KEY_N);
    else if (key == KEY_C)
        run_open_session();
    else if (key == KEY_Q)
        run_stop();
    else if (key == KEY_K && focused_console)
        focused_console->ops->kill(focused_console);
    else if (key == KEY_RIGHT_BRACKET)
        console_send_key(key, false);
}

static void route(enum key key, bool released)
{
    if ((key & ~KEY_EXTENDED) == KEY_CONTROL)
        control_is_down = !released;
    bool is_prefix = key == KEY_RIGHT_BRACKET && control_is_down;
    if (released || is_modifier(key) || !(pending || is_prefix)) {
        console_send_key(key, released);
        return;
    }
    if (pending)
        obey(key);
    pending = !pending;
    display_refresh();
}

static void queue_key(enum key key, bool released)
{
    if (queued - taken == QUEUE_SIZE)
        return;
    queue[queued % QUEUE_SIZE].key = key;
    queue[queued++ % QUEUE_SIZE].released = released;
    wake_all(&keys);
}

static void keep_routing(void *unused)
{
    for (;; taken++) {
        while (taken == queued)
            wait_on(&keys);
        route(queue[taken % QUEUE_SIZE].key, queue[taken % QUEUE_SIZE].released);
    }
}

void prefix_init(void)
{
    if (!task_start("keyboard", keep_routing, NULL))
        panic("no memory for the keyboard");
    keyboard_init(queue_key);
}
