/*
 * The V86 monitor: it runs real-mode code, and does in software what that code may not do itself.
 */
#pragma once

struct session;
struct trap;

/* Runs the guest until it traps, and handles that. */
void v86_step(struct session *session);

/* What happens to an exception of V86 mode that no protected-mode handler takes. */
void v86_reflect_exception(struct session *session, const struct trap *trap);
