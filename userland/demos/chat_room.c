/* Taking part in the chat, for CHAT and for DEMO. */
#include "userland/demos/chat_room.h"

#include <unistd.h>

void chat_post(struct shm *room, const char *name, const char *text)
{
    struct chat *chat = room->data;

    demo_lock(room, SHM_EXCLUSIVE);
    struct message *message = &chat->messages[chat->count++ % CHAT_SLOTS];
    message->session = getpid();
    snprintf(message->name, sizeof message->name, "%s", name);
    snprintf(message->text, sizeof message->text, "%s", text);
    shm_unlock(room, SHM_EXCLUSIVE);
}

void chat_type(struct shm *room, const char *name, struct draft *draft, int key)
{
    if (key == '\r' && draft->length > 0) {
        chat_post(room, name, draft->text);
        draft->length = 0;
    } else if (key == '\b' && draft->length > 0) {
        draft->length--;
    } else if (key >= ' ' && key < KEY_SPECIAL && draft->length < sizeof draft->text - 1) {
        draft->text[draft->length++] = (char)key;
    }
    draft->text[draft->length] = '\0';
}

enum colour chat_colour(const struct message *message)
{
    return LIGHT_GREEN + message->session % (WHITE - LIGHT_GREEN);
}
