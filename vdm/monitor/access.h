/*
 * Emulating an instruction that has touched memory which is not plain RAM: the VGA's planes, or
 * ROM.
 */
#pragma once

#include "kernel/lib/base.h"

struct session;
struct trap;

/*
 * For any page fault. True if it was of that kind and the guest can go on. If the instruction's
 * other operand is out of reach, `trap` comes to describe that. May sleep.
 */
bool emulate_access(struct session *session, struct trap *trap);
