/* Building paths, and walking the files that one matches. */
#include <errno.h>
#include <string.h>

#include "userland/shell/shell.h"

bool is_folder(const char *path)
{
    char inside[PATH_MAX];
    struct dos_search search;

    errno = 0;
    int attributes = has_wildcards(path) ? 0 : dos_attributes(path);
    if (attributes >= 0 || ran_short() || !join_path(inside, path, "*.*"))
        return attributes >= 0 && attributes & DOS_FOLDER;
    /* A root, a bare drive or a name with a final backslash may have no attributes to ask for. */
    bool found = dos_find_first(&search, inside, DOS_FOLDER | DOS_HIDDEN | DOS_SYSTEM);
    dos_find_end(&search);
    return found || (!*file_name(path) && errno != ENOTDIR && errno != ENODEV && !ran_short());
}

/* `result` may be `start` itself. */
static bool build(char *result, const char *start, size_t length, const char *middle,
                  const char *name)
{
    if (length + strlen(middle) + strlen(name) >= PATH_MAX)
        return complain("Path too long - %s", name);
    memmove(result, start, length);
    stpcpy(stpcpy(result + length, middle), name);
    return true;
}

bool join_path(char *result, const char *folder, const char *name)
{
    return build(result, folder, strlen(folder), *file_name(folder) ? "\\" : "", name);
}

bool sibling_path(char result[PATH_MAX], const char *path, const char *name)
{
    return build(result, path, file_name(path) - path, "", name);
}

bool for_each_file(const char *pattern, bool (*action)(const char *path, void *), void *context)
{
    char path[PATH_MAX];
    struct dos_search search;
    bool succeeded = true;

    if (!has_wildcards(pattern))
        return action(pattern, context);
    if (!dos_find_first(&search, pattern, 0))
        return complain_of_absence("File not found - %s", pattern);
    do
        succeeded &= sibling_path(path, pattern, search.name) && action(path, context);
    while (!break_pressed && dos_find_next(&search));
    dos_find_end(&search);
    return (break_pressed || could_look(pattern)) && succeeded;
}
