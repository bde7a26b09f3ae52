/*
 * The floating-point unit. A program gets it at its first use, which traps while CR0.TS is set,
 * and from then on at every switch. The kernel itself never uses it.
 *
 * The unit never holds one program's registers while another runs. CR0.TS would not guard them:
 * QEMU runs `cvtpi2ps` in spite of it.
 */
#include "kernel/cpu/fpu.h"
#include "kernel/cpu/x86.h"

enum { X87_ALL_MASKED = 0x037F, SSE_ALL_MASKED = 0x1F80 };

static struct fpu *owner;
static bool trapping;

static void set_trap(bool wanted)
{
    if (wanted != trapping)
        WRITE_REGISTER(cr0, READ_REGISTER(cr0) ^ CR0_TASK_SWITCHED);
    trapping = wanted;
}

void fpu_init(void)
{
    uint32_t cr0 = READ_REGISTER(cr0) & ~(CR0_EMULATE_FPU | CR0_TASK_SWITCHED);
    WRITE_REGISTER(cr0, cr0 | CR0_MONITOR_FPU | CR0_FPU_EXCEPTIONS);
    WRITE_REGISTER(cr4, READ_REGISTER(cr4) | CR4_FXSAVE | CR4_SSE_EXCEPTIONS);
    set_trap(true);
}

/* To nobody, if `fpu` is NULL. */
static void hand_over(struct fpu *fpu)
{
    static const struct fxsave_image blank = {.control = X87_ALL_MASKED,
                                              .sse_control = SSE_ALL_MASKED};
    set_trap(false);
    if (owner)
        __asm__ volatile("fxsave %0" : "=m"(owner->saved));
    __asm__ volatile("fxrstor %0" ::"m"(*(fpu && fpu->used ? &fpu->saved : &blank)));
    owner = fpu;
}

void fpu_switch_to(struct fpu *fpu)
{
    struct fpu *wanted = fpu->used ? fpu : NULL;
    if (wanted != owner)
        hand_over(wanted);
    set_trap(!wanted || fpu->withheld);
}

bool fpu_claim(struct fpu *fpu)
{
    if (fpu->withheld)
        return false;
    hand_over(fpu);
    fpu->used = true;
    return true;
}

void fpu_withhold(struct fpu *fpu, bool withheld)
{
    fpu->withheld = withheld;
    fpu_switch_to(fpu);
}

void fpu_clear_exceptions(struct fpu *fpu)
{
    if (fpu_claim(fpu))
        __asm__ volatile("fnclex");
}

void fpu_reset(struct fpu *fpu)
{
    fpu->used = fpu->withheld = false;
    if (owner == fpu) {
        hand_over(NULL);
        set_trap(true);
    }
}
