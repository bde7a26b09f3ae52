/*
 * The V86 monitor: it runs real-mode code, and does in software what that code may not do itself.
 */
#pragma once

struct session;

/* Runs the guest until it traps, and handles that. */
void v86_step(struct session *session);
