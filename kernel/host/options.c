/*
 * The boot options, kept as one array of "key=value" strings.
 */
#include "kernel/host/options.h"
#include "kernel/drivers/fw_cfg.h"
#include "kernel/lib/format.h"
#include "kernel/lib/log.h"
#include "kernel/lib/string.h"
#include "kernel/mm/heap.h"

static const char **pairs;
static unsigned pair_count;

/* Cuts `text` into pairs, one a line, where it stands. */
static void add_pairs(char *text)
{
    for (char *end; text; text = end) {
        end = strchr(text, '\n');
        if (end)
            *end++ = '\0';
        if (*text)
            pairs[pair_count++] = text;
    }
}

/* Copies each word to a line of its own. Quotation marks keep blanks in a word, and are dropped. */
static char *words_to_lines(char *lines, const char *words)
{
    bool quoted = false;
    for (char *to = lines; *words; words++) {
        if (*words == '"')
            quoted = !quoted;
        else
            *to++ = *words == ' ' && !quoted ? '\n' : *words;
    }
    return lines;
}

void options_init(const char *command_line)
{
    char *file = fw_cfg_read_file("opt/atrium/options");
    size_t line_size = strlen(command_line) + 1;
    char *line = heap_alloc(line_size);
    size_t most_pairs = ((file ? strlen(file) : 0) + line_size) / 2 + 2;
    pairs = heap_alloc(most_pairs * sizeof *pairs);
    if (!line || !pairs)
        panic("no memory for the boot options");
    add_pairs(file);
    add_pairs(words_to_lines(line, command_line));
}

const char *option(const char *key, unsigned index)
{
    for (unsigned i = 0; i < pair_count; i++) {
        const char *rest = string_after(pairs[i], key);
        if (rest && *rest == '=' && index-- == 0)
            return rest + 1;
    }
    return NULL;
}

uint32_t option_number(const char *key, uint32_t otherwise)
{
    const char *value = option(key, 0);
    return value ? parse_decimal(&value) : otherwise;
}
