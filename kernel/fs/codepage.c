/*
 * Code page 437. Its lower half is ASCII.
 */
#include "kernel/fs/codepage.h"

#include "kernel/lib/string.h"

enum { ASCII_END = 0x80, NOT_A_CHARACTER = 0xFFFF };
enum { UTF8_MORE = 0x80, UTF8_LEADS_TWO = 0xC0, UTF8_LEADS_THREE = 0xE0, UTF8_LEADS_FOUR = 0xF0 };
enum { UTF8_BITS = 6, UTF8_MASK = 0x3F, UTF8_TWO_BYTES_END = 0x800 };

static const uint16_t upper_half[ASCII_END] = {
    0x00C7, 0x00FC, 0x00E9, 0x00E2, 0x00E4, 0x00E0, 0x00E5, 0x00E7, 0x00EA, 0x00EB, 0x00E8, 0x00EF,
    0x00EE, 0x00EC, 0x00C4, 0x00C5, 0x00C9, 0x00E6, 0x00C6, 0x00F4, 0x00F6, 0x00F2, 0x00FB, 0x00F9,
    0x00FF, 0x00D6, 0x00DC, 0x00A2, 0x00A3, 0x00A5, 0x20A7, 0x0192, 0x00E1, 0x00ED, 0x00F3, 0x00FA,
    0x00F1, 0x00D1, 0x00AA, 0x00BA, 0x00BF, 0x2310, 0x00AC, 0x00BD, 0x00BC, 0x00A1, 0x00AB, 0x00BB,
    0x2591, 0x2592, 0x2593, 0x2502, 0x2524, 0x2561, 0x2562, 0x2556, 0x2555, 0x2563, 0x2551, 0x2557,
    0x255D, 0x255C, 0x255B, 0x2510, 0x2514, 0x2534, 0x252C, 0x251C, 0x2500, 0x253C, 0x255E, 0x255F,
    0x255A, 0x2554, 0x2569, 0x2566, 0x2560, 0x2550, 0x256C, 0x2567, 0x2568, 0x2564, 0x2565, 0x2559,
    0x2558, 0x2552, 0x2553, 0x256B, 0x256A, 0x2518, 0x250C, 0x2588, 0x2584, 0x258C, 0x2590, 0x2580,
    0x03B1, 0x00DF, 0x0393, 0x03C0, 0x03A3, 0x03C3, 0x00B5, 0x03C4, 0x03A6, 0x0398, 0x03A9, 0x03B4,
    0x221E, 0x03C6, 0x03B5, 0x2229, 0x2261, 0x00B1, 0x2265, 0x2264, 0x2320, 0x2321, 0x00F7, 0x2248,
    0x00B0, 0x2219, 0x00B7, 0x221A, 0x207F, 0x00B2, 0x25A0, 0x00A0,
};

/* The accented letters that have both cases, in the same order. */
static const char small_letters[] = "\x81\x82\x84\x86\x87\x91\x94\xA4";
static const char capitals[] = "\x9A\x90\x8E\x8F\x80\x92\x99\xA5";

char codepage_upper(char letter)
{
    if ((uint8_t)letter < ASCII_END)
        return ascii_upper(letter);
    const char *small = strchr(small_letters, letter);
    return (char)(small ? capitals[small - small_letters] : letter);
}

uint16_t codepage_to_unicode(char letter)
{
    uint8_t code = letter;
    return code < ASCII_END ? code : upper_half[code - ASCII_END];
}

char codepage_from_unicode(uint32_t character)
{
    if (character < ASCII_END)
        return (char)character;
    for (unsigned i = 0; i < ARRAY_SIZE(upper_half); i++)
        if (upper_half[i] == character)
            return (char)(ASCII_END + i);
    return '\0';
}

bool codepage_to_utf8(const char *text, char *utf8, size_t capacity)
{
    static const uint8_t leads[] = {0, UTF8_LEADS_TWO, UTF8_LEADS_THREE};
    size_t length = 0;
    for (; *text; text++) {
        uint16_t character = codepage_to_unicode(*text);
        unsigned more = (character >= ASCII_END) + (character >= UTF8_TWO_BYTES_END);
        if (length + more + 1 >= capacity)
            return false;
        utf8[length++] = (char)(leads[more] | character >> more * UTF8_BITS);
        while (more--)
            utf8[length++] = (char)(UTF8_MORE | (character >> more * UTF8_BITS & UTF8_MASK));
    }
    utf8[length] = '\0';
    return true;
}

/* Takes one byte and those that continue it. Only the shortest spelling counts as a character. */
static uint32_t take_character(const char **utf8)
{
    uint8_t lead = *(*utf8)++;
    if (lead < ASCII_END)
        return lead;
    uint32_t character = lead & UTF8_MASK >> (lead >= UTF8_LEADS_THREE ? 2 : 1);
    unsigned more = 0;
    for (; ((uint8_t) * *utf8 & ~UTF8_MASK) == UTF8_MORE; more++)
        character = character << UTF8_BITS | (*(*utf8)++ & UTF8_MASK);
    if (lead >= UTF8_LEADS_TWO && lead < UTF8_LEADS_THREE)
        return more == 1 && character >= ASCII_END ? character : NOT_A_CHARACTER;
    if (lead >= UTF8_LEADS_THREE && lead < UTF8_LEADS_FOUR)
        return more == 2 && character >= UTF8_TWO_BYTES_END ? character : NOT_A_CHARACTER;
    return NOT_A_CHARACTER;
}

bool codepage_from_utf8(const char *utf8, char *text, size_t capacity)
{
    bool faithful = true;
    size_t length = 0;
    while (*utf8 && length + 1 < capacity) {
        char letter = codepage_from_unicode(take_character(&utf8));
        faithful = faithful && letter;
        text[length++] = (char)(letter ? letter : '_');
    }
    text[length] = '\0';
    return faithful && !*utf8;
}
