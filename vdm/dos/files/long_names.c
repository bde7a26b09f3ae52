/*
 * The 71xxh calls that have no older twin, or differ from it by more than the length of a name.
 */
#include "kernel/fs/fat/stamp.h"
#include "kernel/lib/log.h"
#include "kernel/lib/string.h"
#include "kernel/mm/heap.h"
#include "vdm/dos/files/calls.h"
#include "vdm/dos/files/handles.h"
#include "vdm/dos/files/search.h"

/* Windows counts time in tenths of a microsecond from 1601. */
#define TICKS_PER_SECOND 10000000ull
#define SECONDS_BEFORE_1970 11644473600ull

enum { TIMES_AS_STAMPS = 1 }; /* in SI of a search; else as ticks */
enum { LONG_PATH_MAX = 260 };

struct long_search {
    struct search search; /* its folder is NULL if the name had no wildcards */
    struct query query;
    uint32_t cursor;
    uint16_t psp;
    char pattern[NAME_SIZE];
};

struct PACKED long_find_record {
    uint32_t attributes;
    uint64_t created, accessed, modified;
    uint32_t size_high, size;
    uint8_t reserved[8];
    char name[LONG_PATH_MAX], alias[ALIAS_SIZE + 1];
};

struct PACKED handle_record {
    uint32_t attributes;
    uint64_t created, accessed, modified;
    uint32_t volume_serial, size_high, size, links, number_high, number;
};

static uint64_t ticks_of(uint32_t seconds)
{
    return seconds ? (seconds + SECONDS_BEFORE_1970) * TICKS_PER_SECOND : 0;
}

static uint64_t time_for(const struct user_regs *regs, uint32_t seconds)
{
    return regs->si == TIMES_AS_STAMPS && seconds ? stamp_from_seconds(seconds) : ticks_of(seconds);
}

static enum dos_error report(struct dos *dos, struct user_regs *regs,
                             const struct vfs_listing *found)
{
    struct long_find_record record = {
        .attributes = found->info.attributes,
        .created = time_for(regs, found->info.created),
        .accessed = time_for(regs, found->info.accessed),
        .modified = time_for(regs, MAX(found->info.modified, 1)),
        .size = found->info.size,
    };
    string_copy(record.name, sizeof record.name, found->name);
    string_copy(record.alias, sizeof record.alias, found->alias);
    enum dos_error error = return_bytes(dos, regs->es, regs->edi, &record, sizeof record);
    if (!error)
        regs->cx = 0; /* no letter was lost to the code page */
    return error;
}

static void end_search(struct long_search **slot)
{
    if ((*slot)->search.folder)
        search_end(&(*slot)->search);
    heap_free(*slot);
    *slot = NULL;
}

void long_searches_end(struct dos *dos, uint16_t psp)
{
    for (unsigned i = 0; i < LONG_SEARCHES; i++) {
        struct long_search **slot = &dos->files->long_searches[i];
        if (*slot && (!psp || (*slot)->psp == psp))
            end_search(slot);
    }
}

static enum dos_error start_search(struct long_search *search, const struct place *place,
                                   const struct user_regs *regs, struct vfs_listing *found)
{
    search->psp = dos_current_psp();
    string_copy(search->pattern, sizeof search->pattern, path_last_name(place->path));
    search->query = (struct query){search->pattern, .allowed = regs->cl, .required = regs->ch};
    if (!search_is_needed(place, &search->query))
        return search_one(place, &search->query, found);
    enum dos_error error = search_begin(&search->search, place);
    return error ? error : search_next(&search->search, &search->cursor, &search->query, found);
}

/* DS:DX: pattern. CL: attributes allowed; CH: required. ES:DI: a record. Returns AX: a handle. */
enum dos_error long_find_first(struct dos *dos, struct user_regs *regs)
{
    struct place place;
    struct vfs_listing found;
    unsigned index = 0;
    while (index < LONG_SEARCHES && dos->files->long_searches[index])
        index++;
    enum dos_error error = over_limit(index + 1, LONG_SEARCHES, "long-name searches")
                               ? DOS_TOO_MANY_OPEN_FILES
                               : place_at(dos, regs, regs->ds, regs->edx, &place);
    if (error)
        return error;
    struct long_search **slot = &dos->files->long_searches[index];
    if (!(*slot = heap_alloc(sizeof **slot)))
        return DOS_NO_MEMORY;
    error = start_search(*slot, &place, regs, &found);
    if (error || (error = report(dos, regs, &found)))
        end_search(slot);
    else
        regs->ax = index + 1;
    return error == DOS_NO_MORE_FILES ? DOS_FILE_NOT_FOUND : error;
}

static struct long_search **search_of(struct dos *dos, uint16_t handle)
{
    bool is_open = handle - 1u < LONG_SEARCHES && dos->files->long_searches[handle - 1];
    return is_open ? &dos->files->long_searches[handle - 1] : NULL;
}

/* BX: the search's handle. ES:DI: a record. */
enum dos_error long_find_next(struct dos *dos, struct user_regs *regs)
{
    struct long_search **slot = search_of(dos, regs->bx);
    struct vfs_listing found;
    if (!slot || !(*slot)->search.folder)
        return slot ? DOS_NO_MORE_FILES : DOS_INVALID_HANDLE;
    enum dos_error error = search_next(&(*slot)->search, &(*slot)->cursor, &(*slot)->query, &found);
    return error ? error : report(dos, regs, &found);
}

enum dos_error long_find_close(struct dos *dos, struct user_regs *regs)
{
    struct long_search **slot = search_of(dos, regs->bx);
    if (slot)
        end_search(slot);
    return slot ? DOS_OK : DOS_INVALID_HANDLE;
}

/* DS:DX: name. If SI is 1 it may have wildcards, and CL and CH count as in a search. */
enum dos_error long_delete(struct dos *dos, struct user_regs *regs)
{
    struct place place;
    enum dos_error error = place_at(dos, regs, regs->ds, regs->edx, &place);
    if (error || regs->si != 1 || !name_has_wildcards(place.path))
        return error ? error : delete_file(dos, regs);
    struct query query = {path_last_name(place.path), .allowed = regs->cl, .required = regs->ch};
    return search_and_delete(dos, &place, query);
}

/* DS:DX: name. BL: what to get or set. DI: date. CX: time or attributes. */
enum dos_error long_attributes(struct dos *dos, struct user_regs *regs)
{
    enum { GET_ATTRIBUTES, SET_ATTRIBUTES, GET_SIZE, FIRST_TIME }; /* then set and get, by turns */
    static const uint8_t times[] = {VFS_SET_MODIFIED, VFS_SET_ACCESSED, VFS_SET_CREATED};
    if (regs->bl <= SET_ATTRIBUTES)
        return (regs->bl == GET_ATTRIBUTES ? get_attributes : set_attributes)(dos, regs);
    if (regs->bl >= FIRST_TIME + 2 * ARRAY_SIZE(times))
        return DOS_INVALID_FUNCTION;
    struct vfs_info info;
    enum dos_error error = describe_named(dos, regs, &info);
    if (error)
        return error;
    if (regs->bl == GET_SIZE) {
        regs->dx = info.size >> 16;
        regs->ax = (uint16_t)info.size;
        return DOS_OK;
    }
    unsigned field = times[(regs->bl - FIRST_TIME) / 2];
    if ((regs->bl - FIRST_TIME) % 2 == 0) {
        *time_field(&info, field) =
            stamp_to_seconds(join_words(regs->di, field == VFS_SET_ACCESSED ? 0 : regs->cx));
        return change_named(dos, regs, field, &info);
    }
    uint32_t stamp = stamp_from_seconds(*time_field(&info, field));
    regs->di = stamp >> 16;
    regs->cx = (uint16_t)stamp;
    if (field == VFS_SET_CREATED)
        regs->si = 0; /* hundredths of a second */
    return DOS_OK;
}

/* DS:SI: name. ES:DI gets its full path: as it is, in aliases, or in long names, by CL. */
enum dos_error long_true_name(struct dos *dos, struct user_regs *regs)
{
    enum { AS_IT_IS, IN_ALIASES, IN_LONG_NAMES };
    struct place place;
    char spelled[DOS_FULL_PATH_SIZE];
    enum dos_error error = regs->cl <= IN_LONG_NAMES
                               ? place_at(dos, regs, regs->ds, regs->esi, &place)
                               : DOS_INVALID_FUNCTION;
    if (error || regs->cl == AS_IT_IS || place.device)
        return error ? error : get_true_name(dos, regs);
    error = place_spell(&place, regs->cl == IN_ALIASES ? VFS_ALIASES : VFS_FULL_NAMES, spelled);
    return error ? error : return_string(dos, regs->es, regs->edi, spelled);
}

/* DS:DX: a root. ES:DI: CX bytes for the file system's name. Returns BX: flags; CX, DX: limits. */
enum dos_error get_volume_information(struct dos *dos, struct user_regs *regs)
{
    enum { KEEPS_CASE = 1 << 1, USES_UNICODE = 1 << 2, HAS_LONG_NAMES = 1 << 14 };
    struct place place;
    if (place_at(dos, regs, regs->ds, regs->edx, &place))
        return DOS_INVALID_DRIVE;
    const char *type = vfs_identify(place.volume)->type;
    if (string_after(type, "FAT1"))
        type = "FAT";
    enum dos_error error =
        regs->cx > strlen(type) ? return_string(dos, regs->es, regs->edi, type) : DOS_OK;
    if (error)
        return error;
    regs->ax = 0;
    regs->bx = KEEPS_CASE | USES_UNICODE | HAS_LONG_NAMES;
    regs->cx = NAME_SIZE - 1;
    regs->dx = LONG_PATH_MAX;
    return DOS_OK;
}

/* BX: handle. DS:DX: a record. */
enum dos_error get_handle_information(struct dos *dos, struct user_regs *regs)
{
    struct open_file *file = handle_file(dos, regs->bx);
    struct vfs_info info;
    enum dos_error error = file && file->type ? file_describe(file, &info) : DOS_INVALID_HANDLE;
    if (error)
        return error;
    struct handle_record record = {
        .attributes = info.attributes,
        .created = ticks_of(info.created),
        .accessed = ticks_of(info.accessed),
        .modified = ticks_of(info.modified),
        .volume_serial =
            vfs_identify(volume_of_drive(dos, file->information % FILE_NOT_WRITTEN))->serial,
        .size = info.size,
        .links = 1,
        .number = info.number,
    };
    return return_bytes(dos, regs->ds, regs->edx, &record, sizeof record);
}

/* BL = 0: from the ticks at DS:SI to DX, CX and hundredths in BH. BL = 1: back, to ES:DI. */
enum dos_error convert_time(struct dos *dos, struct user_regs *regs)
{
    enum { TO_STAMP, TO_TICKS, TICKS_PER_HUNDREDTH = TICKS_PER_SECOND / 100 };
    uint64_t ticks;
    if (regs->bl == TO_TICKS) {
        ticks = ticks_of(stamp_to_seconds(join_words(regs->dx, regs->cx))) +
                (uint64_t)regs->bh * TICKS_PER_HUNDREDTH;
        return return_bytes(dos, regs->es, regs->edi, &ticks, sizeof ticks);
    }
    if (regs->bl != TO_STAMP)
        return DOS_INVALID_FUNCTION;
    if (!user_read(&ticks, guest_address(dos->session, regs->ds, regs->esi, sizeof ticks),
                   sizeof ticks))
        return DOS_INVALID_BLOCK;
    uint64_t seconds = ticks / TICKS_PER_SECOND - SECONDS_BEFORE_1970;
    if (seconds > UINT32_MAX)
        return DOS_INVALID_DATA;
    uint32_t stamp = stamp_from_seconds(seconds);
    regs->dx = stamp >> 16;
    regs->cx = (uint16_t)stamp;
    regs->bh = ticks % (2 * TICKS_PER_SECOND) / TICKS_PER_HUNDREDTH;
    return DOS_OK;
}

/* DS:SI: a long name. ES:DI gets a short one, padded if DH is 0. It is made without a tail. */
enum dos_error make_short_name(struct dos *dos, struct user_regs *regs)
{
    char name[NAME_SIZE], alias[ALIAS_SIZE], padded[PADDED_SIZE];
    if (user_read_string(name, sizeof name, guest_address(dos->session, regs->ds, regs->esi, 1)))
        return DOS_INVALID_BLOCK;
    name_make_alias(name, "", alias);
    name_pad(alias, padded);
    return regs->dh ? return_string(dos, regs->es, regs->edi, alias)
                    : return_bytes(dos, regs->es, regs->edi, padded, sizeof padded);
}
