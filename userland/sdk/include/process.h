/* The children of a native process, which are native too. Both calls fail with -1, and set errno.
 */
#pragma once

#include <unistd.h>

/* Starts the program at `path` with the arguments in `tail`. It ends when its parent does. */
pid_t spawn(const char *path, const char *tail);
/* Waits for a child to end, and returns its errorlevel. */
int wait_for(pid_t child);
