/*
 * The monitor on the serial port, where the log is too. The interrupt handler only gathers a line;
 * a task answers it.
 */
#include "kernel/drivers/serial.h"
#include "kernel/host/options.h"
#include "kernel/lib/log.h"
#include "kernel/monitor/monitor.h"
#include "kernel/sched/task.h"

enum { QUEUE_SIZE = 256 };

static char queue[QUEUE_SIZE];
static unsigned queued, taken;
static struct wait_queue input = {{&input.sleepers, &input.sleepers}};

bool monitor_edit(struct monitor_line *line, char letter)
{
    if ((letter == '\b' || letter == '\x7F') && line->length)
        line->length--;
    else if (letter >= ' ' && letter <= '~' && line->length < sizeof line->text - 1)
        line->text[line->length++] = letter;
    line->text[line->length] = '\0';
    return letter == '\r' || letter == '\n';
}

static void log_answer(const char *line)
{
    log_line("%s", line);
}

static void answer_in_log(const char *command)
{
    log_line(MONITOR_PROMPT "%s", command);
    monitor_execute(command, log_answer);
}

static void queue_byte(char byte)
{
    if (queued - taken < QUEUE_SIZE)
        queue[queued++ % QUEUE_SIZE] = byte;
    wake_all(&input);
}

static void keep_answering(void *unused)
{
    for (struct monitor_line line = {0};;) {
        while (taken == queued)
            wait_on(&input);
        if (monitor_edit(&line, queue[taken++ % QUEUE_SIZE]) && line.length) {
            answer_in_log(line.text);
            line.length = 0;
        }
    }
}

void monitor_init(void)
{
    if (!task_start("monitor", keep_answering, NULL))
        panic("no memory for the monitor");
    serial_listen(queue_byte);
}

void monitor_report(void)
{
    for (unsigned i = 0; option("monitor", i); i++)
        answer_in_log(option("monitor", i));
}
