/* Taking part in the chat, for CHAT and for DEMO. */
#pragma once

#include <conio.h>

#include "userland/demos/blocks.h"
#include "userland/demos/demo.h"

/* A message that is being typed. */
struct draft {
    char text[CHAT_TEXT_SIZE];
    unsigned length;
};

void chat_post(struct shm *room, const char *name, const char *text);
/* Adds a key to the draft. Enter posts it. */
void chat_type(struct shm *room, const char *name, struct draft *draft, int key);
enum colour chat_colour(const struct message *message);
