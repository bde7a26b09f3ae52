/*
 * COPY and TYPE.
 *
 * A file's text ends at its first Ctrl-Z. TYPE, and COPY when it joins files or reads a device,
 * take only the text; /B takes every byte.
 */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "userland/shell/shell.h"

enum { NO_HANDLE = -1, FAR_BUFFER_SIZE = 0xF000 };

struct copy {
    char target[PATH_MAX]; /* a path, with wildcards if each source gets a file of its own */
    int joined;            /* the open target, once a first source is joined to it */
    bool joins, as_text, as_binary, shows_names;
    int count;
};

/* Moves one bufferful. Returns whether there may be more, or -1 with errno set. */
static int move_piece(int from, int to, uint16_t segment, uint16_t offset, size_t size,
                      bool as_text)
{
    int count = dos_call(
        &(struct regs){.eax = DOS_READ, .ebx = from, .ecx = size, .edx = offset, .ds = segment});
    const char *end = as_text && count > 0 ? memchr(scratch, CTRL_Z, count) : NULL;
    if (end)
        count = end - scratch;
    if (count <= 0)
        return count;

    int written = dos_call(
        &(struct regs){.eax = DOS_WRITE, .ebx = to, .ecx = count, .edx = offset, .ds = segment});
    if (written >= 0 && written < count && !isatty(to))
        errno = ENOSPC;
    else if (written >= 0)
        return !end;
    return -1;
}

/* Bytes that need no looking at go through a large buffer outside our segment, if DOS has one. */
static bool move_all(int from, int to, bool as_text)
{
    int segment = as_text ? -1 : dos(DOS_ALLOCATE, FAR_BUFFER_SIZE / PARAGRAPH, 0, 0), more;
    do
        more = segment < 0 ? move_piece(from, to, dos_psp, (uintptr_t)scratch, LINE_SIZE, as_text)
                           : move_piece(from, to, segment, 0, FAR_BUFFER_SIZE, false);
    while (more > 0 && !break_pressed);
    if (segment >= 0)
        dos_call(&(struct regs){.eax = DOS_FREE, .es = segment});
    return more >= 0;
}

static bool type_file(const char *path, void *unused)
{
    (void)unused;
    int file = open(path, O_RDONLY);
    if (file < 0)
        return complain_about(path);
    bool succeeded = move_all(file, STDOUT_FILENO, true) || complain_about(path);
    close(file);
    return succeeded;
}

bool do_type(char *tail)
{
    struct arguments arguments;
    bool succeeded = take_arguments(tail, "", 1, MAX_WORDS, &arguments);
    for (int i = 0; succeeded && i < arguments.count; i++)
        succeeded = for_each_file(arguments.words[i], type_file, NULL);
    return succeeded;
}

static bool is_same_file(const char *first, const char *second)
{
    char first_path[PATH_MAX], second_path[PATH_MAX];
    return dos_short_path(first, first_path) == 0 && dos_short_path(second, second_path) == 0 &&
           strcasecmp(first_path, second_path) == 0;
}

static void copy_time(int from, int to)
{
    struct regs regs = {.eax = DOS_GET_FILE_TIME, .ebx = from};
    if (dos_call(&regs) >= 0)
        dos(DOS_SET_FILE_TIME, to, regs.cx, regs.dx);
}

static bool copy_to_own_file(struct copy *copy, const char *path, int source)
{
    char name[PATH_MAX], target[PATH_MAX];
    if (!apply_pattern(file_name(path), file_name(copy->target), name, sizeof name) ||
        !sibling_path(target, copy->target, name))
        return false;
    if (is_same_file(path, target) && !isatty(source))
        return complain("File cannot be copied onto itself - %s", path);

    int file = open(target, O_WRONLY | O_CREAT | O_TRUNC);
    if (file < 0)
        return complain_about(target);
    bool whole = move_all(source, file, !copy->as_binary && (copy->as_text || isatty(source)));
    if (whole && !isatty(source))
        copy_time(source, file);
    whole = ((close(file) == 0) && whole) || complain_about(target);
    if (!whole)
        unlink(target); /* Half a copy would pass for a whole one. */
    copy->count += whole;
    return whole;
}

/* A target that is also the first source keeps what it has. */
static bool join_to_target(struct copy *copy, const char *path, int source)
{
    bool is_target = is_same_file(path, copy->target);
    if (copy->joined == NO_HANDLE) {
        copy->joined = open(copy->target, O_WRONLY | O_CREAT | (is_target ? O_APPEND : O_TRUNC));
        copy->count = copy->joined != NO_HANDLE;
    }
    return (copy->joined != NO_HANDLE &&
            (is_target || move_all(source, copy->joined, !copy->as_binary))) ||
           complain_about(copy->target);
}

static bool copy_file(const char *path, void *context)
{
    struct copy *copy = context;
    int source = open(path, O_RDONLY);
    if (source < 0)
        return complain_about(path);
    if (copy->shows_names)
        puts(path);
    bool succeeded = (copy->joins ? join_to_target : copy_to_own_file)(copy, path, source);
    close(source);
    return succeeded;
}

/* Turns each + into a blank. Returns how many there were. */
static int take_pluses(char *tail)
{
    int count = 0;
    for (; *(tail += span_to(tail, "+")); count++)
        *tail = ' ';
    return count;
}

static bool choose_target(struct copy *copy, const char *given, const char *first, int sources)
{
    if (given && !is_folder(given)) {
        copy->joins = !has_wildcards(given) && (sources > 1 || has_wildcards(first));
        return could_look(given) && join_path(copy->target, "", given);
    }
    copy->joins = sources > 1 && !has_wildcards(first);
    if (copy->joins && !given)
        return join_path(copy->target, "", first);
    return join_path(copy->target, given ? given : "", copy->joins ? file_name(first) : "*.*");
}

static bool copy_sources(struct copy *copy, char **sources, int count)
{
    bool succeeded = true;
    for (int i = 1; copy->joins && i < count; i++)
        if (is_same_file(sources[i], copy->target))
            return complain("The target would be lost before it is read - %s", sources[i]);
    for (int i = 0; succeeded && i < count; i++) {
        copy->shows_names = count > 1 || has_wildcards(sources[i]);
        succeeded = for_each_file(sources[i], copy_file, copy);
    }
    if (copy->joined != NO_HANDLE && close(copy->joined) != 0)
        succeeded = complain_about(copy->target);
    printf("%9d file(s) copied\n", copy->count);
    return succeeded;
}

/* COPY [/A | /B] SOURCE[+SOURCE]... [TARGET] */
bool do_copy(char *tail)
{
    struct arguments arguments;
    char everything[PATH_MAX];
    int sources = 1 + take_pluses(tail);

    if (!take_arguments(tail, "ABVY", 1, sources + 1, &arguments))
        return false;
    if (is_folder(arguments.words[0]) && join_path(everything, arguments.words[0], "*.*"))
        arguments.words[0] = everything;
    if (!could_look(arguments.words[0]))
        return false;

    const char *target = arguments.count > sources ? arguments.words[--arguments.count] : NULL;
    struct copy copy = {.joined = NO_HANDLE,
                        .as_text = SWITCH(&arguments, 'A'),
                        .as_binary = SWITCH(&arguments, 'B')};
    return choose_target(&copy, target, arguments.words[0], sources) &&
           copy_sources(&copy, arguments.words, arguments.count);
}
