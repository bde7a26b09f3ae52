/* Tab completion: of a command's name in first place, and of a file's name anywhere. */
#include <conio.h>
#include <string.h>

#include "userland/shell/shell.h"

enum { LIST_COLUMN_WIDTH = 16 };

struct completion {
    char word[PATH_MAX]; /* as far as it is typed, without quotation marks */
    bool is_command, is_quoted;
    void (*offer)(struct completion *, const char *name, char ending);

    int count;
    char common[PATH_MAX]; /* what all the offers start with */
    char ending;           /* what would follow the last one */
};

static void narrow(struct completion *completion, const char *name, char ending)
{
    size_t length = 0;
    if (completion->count++ == 0)
        strcpy(completion->common, name);
    while (name[length] && strncasecmp(name + length, completion->common + length, 1) == 0)
        length++;
    completion->common[length] = '\0';
    completion->ending = ending;
}

static void list(struct completion *completion, const char *name, char ending)
{
    int width = (int)(strlen(name) / LIST_COLUMN_WIDTH + 1) * LIST_COLUMN_WIDTH;
    (void)completion, (void)ending;
    if (screen_cursor().column + width > screen_columns())
        putchar('\n');
    printf("%-*s", width, name);
}

static void offer_files(struct completion *completion, const char *folder)
{
    const char *typed = file_name(completion->word);
    char pattern[PATH_MAX];
    struct dos_search search;

    snprintf(pattern, sizeof pattern, "%s%.*s*.*", folder, (int)(typed - completion->word),
             completion->word);
    FOR_EACH_MATCH(&search, pattern, *folder ? 0 : DOS_FOLDER) {
        /* Outside quotation marks, a name with a blank in it would be two words. */
        bool splits = !completion->is_quoted && strpbrk(search.name, DELIMITERS);
        const char *name = splits ? search.short_name : search.name;
        if (strncasecmp(name, typed, strlen(typed)) != 0 || !*skip_any(name, "."))
            continue;
        if (search.attributes & DOS_FOLDER)
            completion->offer(completion, name, '\\');
        else if (!completion->is_command || is_program_name(name))
            completion->offer(completion, name, completion->is_quoted ? '"' : ' ');
    }
}

static void offer_all(struct completion *completion)
{
    const char *word = completion->word;
    char folder[PATH_MAX];

    offer_files(completion, "");
    if (!completion->is_command || file_name(word) != word)
        return;
    for (const struct command *command = commands; command->name; command++)
        if (strncasecmp(command->name, word, strlen(word)) == 0)
            completion->offer(completion, command->name, ' ');
    for (const char *rest = variable("PATH"); (rest = next_path_folder(rest, folder));)
        offer_files(completion, folder);
}

static void find_word(struct completion *completion, const char *line, size_t length)
{
    size_t start = 0;
    for (size_t i = 0; i < length; i++) {
        completion->is_quoted ^= line[i] == '"';
        if (completion->is_quoted || !strchr(DELIMITERS "<>|", line[i]))
            continue;
        completion->is_command = line[i] == '|' || (completion->is_command && i == start);
        start = i + 1;
    }
    snprintf(completion->word, PATH_MAX, "%.*s", (int)(length - start), line + start);
    unquote(completion->word);
}

bool complete(const char *line, size_t length, char addition[PATH_MAX])
{
    struct completion completion = {.is_command = true, .offer = narrow};

    find_word(&completion, line, length);
    offer_all(&completion);
    snprintf(addition, PATH_MAX, "%s%c", completion.common + strlen(file_name(completion.word)),
             completion.count == 1 ? completion.ending : '\0');
    if (*addition || completion.count < 2)
        return false;

    putchar('\n');
    completion.offer = list;
    offer_all(&completion);
    if (screen_cursor().column > 0)
        putchar('\n');
    return true;
}
