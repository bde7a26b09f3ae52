/*
 * Entering a guest that may have watchpoints.
 */
#pragma once

struct session;
struct trap;

/* Like user_run(). A debug exception's error code says what caused it (session.h). */
void watch_run(struct session *session, struct trap *trap);
