/* SHM's verbs, which each return an errorlevel, and the two ways in which they reach a block. */
#pragma once

#include <atrium.h>
#include <dpmi.h>

#include "userland/utilities/utility.h"

int list(void);
int hold(const char *program, const char *name, unsigned size);
int dump(const char *name, unsigned limit);

/* Looks a block up without becoming one of its users. */
bool find_block(const char *name, struct atrium_block *block);
/* Opens a block, making it if need be, or fails. */
struct dpmi_shared attach(const char *name, unsigned size);
