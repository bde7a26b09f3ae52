/* POSIX's home for strcasecmp() and strncasecmp(). */
#pragma once

#include <string.h>
