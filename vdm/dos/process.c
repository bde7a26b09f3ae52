/*
 * PSPs, and the end of a program.
 */
#include "vdm/dos/process.h"
#include "kernel/console/display.h"
#include "kernel/host/link.h"
#include "kernel/lib/format.h"
#include "kernel/lib/log.h"
#include "kernel/lib/string.h"
#include "kernel/mm/heap.h"
#include "vdm/bios/bios.h"
#include "vdm/dos/arena.h"
#include "vdm/dos/calls.h"
#include "vdm/dos/files/files.h"
#include "vdm/dos/native.h"
#include "vdm/monitor/interrupt.h"

enum { OPCODE_INT = 0xCD, OPCODE_RETF = 0xCB, OPCODE_CALL_FAR = 0x9A };
enum { ABORTED_ERRORLEVEL = 255, SMALLEST_RESIDENT = 6, CLOSED_HANDLE = 0xFF, STANDARD_ERROR = 2 };

struct saved_caller process_describe_caller(const struct user_regs *regs)
{
    return (struct saved_caller){regs->ax, regs->bx, regs->cx, regs->dx,
                                 regs->si, regs->di, regs->bp, regs->ds,
                                 regs->es, regs->ip, regs->cs, real_flags_image(regs)};
}

/* CP/M programs read the offset of this call as the size of their memory, so it must be large. */
static far_pointer cpm_entry(void)
{
    uint32_t address = far_address(stub_pointer(STUB_CPM_CALL));
    uint16_t offset = 0xFEF0 + address % PARAGRAPH;
    return join_words((address - offset) / PARAGRAPH, offset);
}

static void store_vectors(uint16_t psp)
{
    PSP_SET(psp, return_address, vector_get(INT_RETURN_ADDRESS));
    PSP_SET(psp, control_c_handler, vector_get(INT_CONTROL_C));
    PSP_SET(psp, critical_error_handler, vector_get(INT_CRITICAL_ERROR));
}

void psp_write(struct dos *dos, uint16_t segment, uint16_t memory_end, uint16_t parent)
{
    struct psp psp = {
        .exit_code = {OPCODE_INT, INT_TERMINATE},
        .memory_end = memory_end,
        .cpm_call_opcode = OPCODE_CALL_FAR,
        .cpm_call_target = cpm_entry(),
        .parent = parent,
        .handle_count = STANDARD_HANDLES,
        .handle_table = join_words(segment, offsetof(struct psp, handles)),
        .previous_psp = UINT32_MAX,
        .version = dos->version,
        .dos_call = {OPCODE_INT, INT_DOS, OPCODE_RETF},
        .tail = "\r",
    };
    memset(psp.handles, CLOSED_HANDLE, sizeof psp.handles);
    user_write(real_address(segment, 0), &psp, sizeof psp);
    store_vectors(segment);
}

void process_save_caller(struct dos *dos)
{
    const struct user_regs *regs = &dos->session->regs;
    struct saved_caller caller = process_describe_caller(regs);
    far_pointer stack = join_words(regs->ss, regs->sp - sizeof caller);
    user_write(far_address(stack), &caller, sizeof caller);
    PSP_SET(dos_current_psp(), saved_stack, stack);
}

static void resume_parent(struct session *session, uint16_t parent)
{
    struct user_regs *regs = &session->regs;
    far_pointer stack = PSP_GET(parent, saved_stack);
    struct saved_caller caller = {0};
    *regs = (struct user_regs){
        .esp = (uint16_t)stack, .ss = stack >> 16, .eflags = FLAG_V86 | FLAG_INTERRUPT};
    guest_pop(session, &caller, sizeof caller);
    regs->ax = caller.ax, regs->bx = caller.bx, regs->cx = caller.cx, regs->dx = caller.dx;
    regs->si = caller.si, regs->di = caller.di, regs->bp = caller.bp;
    regs->ds = caller.ds, regs->es = caller.es;
    guest_jump(session, vector_get(INT_RETURN_ADDRESS));
}

static void show_program_name(struct dos *dos)
{
    struct console *console = &dos->session->console;
    string_copy(console->title, sizeof console->title, dos->program->name);
    display_refresh();
}

void process_begin(struct dos *dos, struct program *program)
{
    program->parent = dos->program;
    program->depth = dos->program ? dos->program->depth + 1 : 1;
    program->masked_interrupts = dos->session->pic.masked;
    user_read(program->vectors, 0, sizeof program->vectors);
    dos->program = program;
    SDA_SET(psp, program->psp);
    SDA_SET(transfer_area, join_words(program->psp, offsetof(struct psp, tail_length)));
    show_program_name(dos);
}

void process_forget_innermost(struct dos *dos)
{
    struct program *program = dos->program;
    dos->program = program->parent;
    native_destroy(program->native);
    heap_free(program);
}

/* Forgets the program with this PSP, and any that it started. True if it was the session's first.
 */
static bool forget_program(struct dos *dos, uint16_t psp)
{
    const struct program *ending = dos->program;
    while (ending && ending->psp != psp)
        ending = ending->parent;
    if (!ending || !ending->parent)
        return ending != NULL; /* else the PSP is one that a program made itself */
    for (const struct program *survivor = ending->parent; dos->program != survivor;)
        process_forget_innermost(dos);
    show_program_name(dos);
    return false;
}

void process_end(struct dos *dos, enum ending ending, uint8_t errorlevel)
{
    struct session *session = dos->session;
    uint16_t psp = dos_current_psp(), parent = PSP_GET(psp, parent);
    if (forget_program(dos, psp)) {
        session_end(session, errorlevel);
        return;
    }
    resume_drop_program(session, psp);
    if (ending != ENDED_RESIDENT)
        mouse_program_ended(session, psp);
    if (ending != ENDED_RESIDENT && protected_mode)
        protected_mode->program_ended(session, psp);
    bios_video_program_ended(session);
    if (ending != ENDED_RESIDENT && parent != psp) { /* a shell is its own parent, and stays */
        dos_files_close_all(dos, psp);
        arena_free_owned_by(psp);
    }
    vector_set(INT_RETURN_ADDRESS, PSP_GET(psp, return_address));
    vector_set(INT_CONTROL_C, PSP_GET(psp, control_c_handler));
    vector_set(INT_CRITICAL_ERROR, PSP_GET(psp, critical_error_handler));
    SDA_SET(psp, parent);
    SDA_SET(child_status, ending << 8 | errorlevel);
    SDA_SET(in_critical_error, false);
    dos->console.editor.active = false;
    resume_parent(session, parent);
}

/* The report does not go through the program's handles or hooks: they may be what is broken. */
static void report_last_words(struct dos *dos)
{
    struct session *session = dos->session;
    char report[sizeof session->last_words + 64];
    size_t length =
        format(report, sizeof report, "%sAtrium ended %s: %s", dos->console.column ? "\r\n" : "",
               dos->program->name, session->last_words);
    bool piped = dos_standard_device(dos, STANDARD_ERROR) != &console_device;
    host_send(piped ? HOST_STDERR : HOST_CONSOLE, session->console.number, report, length);
    console_show(dos, report, length);
    log_line("session %u: %s: %.*s", session->console.number, dos->program->name,
             (int)strlen(session->last_words) - 2, session->last_words);
}

/* A program that has crashed has not unhooked its handlers, and they are about to be freed. */
static void restore_machine(struct session *session, const struct program *program)
{
    user_write(0, program->vectors, sizeof program->vectors);
    pic_reset(&session->pic);
    session->pic.masked = program->masked_interrupts;
    pit_reset(&session->pit);
    cmos_reset(&session->cmos);
    fpu_reset(&current_task->fpu);
    fpu_switch_to(&current_task->fpu);
    console_drop_backlog(&session->dos->console);
    session->state = ATRIUM_RUNNING;
    session->attention = true;
}

void dos_abort_program(struct session *session)
{
    struct dos *dos = session->dos;
    const struct program *program = dos->program;
    restore_machine(session, program);
    bios_leave_graphics(session);
    report_last_words(dos);
    SDA_SET(psp, program->psp);
    if (program->parent) {
        PSP_SET(program->psp, parent, program->parent->psp);
        store_vectors(program->psp);
    }
    *session->last_words = '\0';
    process_end(dos, ENDED_NORMALLY, ABORTED_ERRORLEVEL);
}

enum dos_error dos_terminate(struct dos *dos, struct user_regs *regs)
{
    process_end(dos, ENDED_NORMALLY, regs->al);
    return DOS_TRANSFERRED;
}

enum dos_error dos_terminate_old(struct dos *dos, struct user_regs *regs)
{
    process_end(dos, ENDED_NORMALLY, 0);
    return DOS_TRANSFERRED;
}

void dos_terminate_interrupt(struct session *session)
{
    process_end(session->dos, ENDED_NORMALLY, 0);
}

static void stay_resident(struct dos *dos, uint16_t paragraphs, uint8_t errorlevel)
{
    uint16_t psp = dos_current_psp(), size = MAX(paragraphs, SMALLEST_RESIDENT);
    arena_resize(psp, &size);
    PSP_SET(psp, memory_end, psp + size);
    process_end(dos, ENDED_RESIDENT, errorlevel);
}

enum dos_error dos_stay_resident(struct dos *dos, struct user_regs *regs)
{
    stay_resident(dos, regs->dx, regs->al);
    return DOS_TRANSFERRED;
}

void dos_stay_resident_interrupt(struct session *session)
{
    stay_resident(session->dos, DIVIDE_UP(session->regs.dx, PARAGRAPH), 0);
}

/* Returns AH: how it ended. AL: its errorlevel. Only once. */
enum dos_error dos_child_status(struct dos *dos, struct user_regs *regs)
{
    regs->ax = SDA_GET(child_status);
    SDA_SET(child_status, 0);
    return DOS_OK;
}

/* DX: a segment. The copy shares the caller's handles without counting them, as in DOS 1. */
enum dos_error dos_copy_psp(struct dos *dos, struct user_regs *regs)
{
    user_move(real_address(regs->dx, 0), real_address(dos_current_psp(), 0), sizeof(struct psp));
    PSP_SET(regs->dx, handle_count, STANDARD_HANDLES);
    PSP_SET(regs->dx, handle_table, join_words(regs->dx, offsetof(struct psp, handles)));
    store_vectors(regs->dx);
    return DOS_OK;
}

/* DX: a segment. SI: the end of its memory. It becomes the current PSP. */
enum dos_error dos_create_psp(struct dos *dos, struct user_regs *regs)
{
    const uint16_t parent = dos_current_psp(), arguments = offsetof(struct psp, first_fcb);
    if (in_v86_mode(regs))
        process_save_caller(dos);
    psp_write(dos, regs->dx, regs->si, parent);
    PSP_SET(regs->dx, environment, PSP_GET(parent, environment));
    user_move(real_address(regs->dx, arguments), real_address(parent, arguments),
              sizeof(struct psp) - arguments);
    dos_files_inherit(dos, regs->dx, parent);
    SDA_SET(psp, regs->dx);
    return DOS_OK;
}

enum dos_error dos_set_psp(struct dos *dos, struct user_regs *regs)
{
    SDA_SET(psp, regs->bx);
    return DOS_OK;
}

enum dos_error dos_get_psp(struct dos *dos, struct user_regs *regs)
{
    regs->bx = dos_current_psp();
    return DOS_OK;
}

uint16_t environment_of_caller(struct dos *dos)
{
    if (dos->session->protected_host)
        return protected_mode->environment_segment(dos->session, dos_current_psp());
    return PSP_GET(dos_current_psp(), environment);
}

enum dos_error environment_read(uint16_t segment, char **strings, size_t *size)
{
    uint32_t address = real_address(segment, 0), length = 0;
    for (uint8_t last = 0; segment && (last | peek(address + length, 1));
         last = peek(address + length++, 1))
        if (length == LARGEST_ENVIRONMENT)
            return DOS_BAD_ENVIRONMENT;
    *size = MAX(length + 1, 2); /* an empty one still ends in two zeros */
    *strings = heap_alloc(*size);
    if (!*strings)
        return DOS_NO_MEMORY;
    user_read(*strings, address, length);
    return DOS_OK;
}
