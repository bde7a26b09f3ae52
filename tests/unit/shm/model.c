/*
 * After every step, the model grants whatever can be granted, on every block. So if the manager
 * forgets to wake someone, the two differ.
 */
#include "tests/unit/shm/model.h"

#define EACH(index, count) for (int index = 0; index < (count); index++)

static bool is_in_the_way(const struct model *model, int holder, int who, int block, int kind)
{
    const uint8_t *held = model->held[holder][block];
    return holder != who && (held[SHM_EXCLUSIVE] || (held[SHM_SHARED] && kind == SHM_EXCLUSIVE));
}

static enum error conflict(const struct model *model, int who, int block, int kind)
{
    EACH(holder, SESSIONS)
        if (is_in_the_way(model, holder, who, block, kind))
            return model->held[holder][block][SHM_EXCLUSIVE] ? ERR_HELD_EXCLUSIVE : ERR_HELD_SHARED;
    return OK;
}

static bool waits_for(const struct model *model, int who, int block)
{
    return model_waits(model, who) && model->requests[who].block == block;
}

static bool can_be_granted(const struct model *model, int who)
{
    const struct model_request *request = &model->requests[who];
    const uint8_t *held = model->held[who][request->block];
    if (request->is_young && !held[SHM_SHARED] && !held[SHM_EXCLUSIVE])
        EACH(other, SESSIONS)
            if (waits_for(model, other, request->block) &&
                model->requests[other].kind == SHM_EXCLUSIVE &&
                model->requests[other].ahead < request->ahead)
                return false;
    return !conflict(model, who, request->block, request->kind);
}

static void end_wait(struct model *model, int who, enum error result)
{
    struct model_request *request = &model->requests[who];
    EACH(other, SESSIONS)
        if (waits_for(model, other, request->block) &&
            model->requests[other].ahead > request->ahead)
            model->requests[other].ahead--;
    *request = (struct model_request){result, .active = true};
}

static bool grant_one(struct model *model)
{
    EACH(ahead, SESSIONS)
        EACH(who, SESSIONS) {
            const struct model_request *request = &model->requests[who];
            if (model_waits(model, who) && request->ahead == ahead && can_be_granted(model, who)) {
                model->held[who][request->block][request->kind]++;
                end_wait(model, who, OK);
                return true;
            }
        }
    return false;
}

/* By the transitive closure of "waits for". */
static bool is_in_a_cycle(const struct model *model, int who)
{
    bool reaches[SESSIONS][SESSIONS];
    EACH(from, SESSIONS)
        EACH(to, SESSIONS)
            reaches[from][to] = model_waits(model, from) &&
                                is_in_the_way(model, to, from, model->requests[from].block,
                                              model->requests[from].kind);
    EACH(via, SESSIONS)
        EACH(from, SESSIONS)
            EACH(to, SESSIONS)
                reaches[from][to] |= reaches[from][via] && reaches[via][to];
    return reaches[who][who];
}

static enum error take_at_once(struct model *model, struct step step)
{
    enum error error = conflict(model, step.who, step.block, step.kind);
    model->held[step.who][step.block][step.kind] += error == OK;
    return error;
}

static enum error ask(struct model *model, struct step step)
{
    struct model_request *request = &model->requests[step.who];
    if (request->active)
        return take_at_once(model, step);
    uint8_t ahead = 0;
    EACH(other, SESSIONS)
        ahead += waits_for(model, other, step.block);
    *request = (struct model_request){ERR_WAITING, true,  step.block,
                                      step.kind,   ahead, step.kind == SHM_SHARED};
    bool at_once = can_be_granted(model, step.who);
    if (!at_once && !is_in_a_cycle(model, step.who))
        return ERR_WAITING;
    *request = (struct model_request){0};
    return at_once ? take_at_once(model, step) : ERR_DEADLOCK;
}

static void close_block(struct model *model, int who, int block)
{
    if (waits_for(model, who, block))
        end_wait(model, who, ERR_CANCELLED);
    model->held[who][block][SHM_SHARED] = model->held[who][block][SHM_EXCLUSIVE] = 0;
    model->closed[who][block] = true;
}

static enum error perform(struct model *model, struct step step)
{
    struct model_request *request = &model->requests[step.who];
    uint8_t *held = &model->held[step.who][step.block][step.kind];
    enum error result = request->result;
    if (step.verb < OPEN && model->closed[step.who][step.block])
        return ERR_BAD_HANDLE;
    switch (step.verb) {
    case TRY:
        return take_at_once(model, step);
    case ASK:
        return ask(model, step);
    case RELEASE:
        if (!*held)
            return ERR_NOT_HELD;
        --*held;
        return OK;
    case CANCEL:
        if (!waits_for(model, step.who, step.block) || request->kind != step.kind)
            return ERR_NOT_HELD;
        end_wait(model, step.who, ERR_CANCELLED);
        return OK;
    case CLOSE:
        close_block(model, step.who, step.block);
        return OK;
    case OPEN:
        model->closed[step.who][step.block] = false;
        return OK;
    case COLLECT:
        if (result != ERR_WAITING)
            *request = (struct model_request){0};
        return result;
    case DIE:
        EACH(block, BLOCKS)
            close_block(model, step.who, block);
        *request = (struct model_request){0};
        return OK;
    default:
        EACH(who, SESSIONS)
            model->requests[who].is_young = false;
        return OK;
    }
}

enum error model_step(struct model *model, struct step step)
{
    enum error result = perform(model, step);
    while (grant_one(model)) {
    }
    return result;
}
