/*
 * Names, paths, the code page and time stamps.
 *
 * Sources: kernel/fs/name.c kernel/fs/path.c kernel/fs/codepage.c
 * Sources: kernel/fs/fat/stamp.c kernel/lib/calendar.c
 */
#include "kernel/fs/codepage.h"
#include "kernel/fs/fat/stamp.h"
#include "kernel/fs/path.h"
#include "kernel/lib/string.h"
#include "tests/unit/support/support.h"

static void short_names_are_told_from_long(void **state)
{
    const char *shorts[] = {"A", "readme.txt", "12345678.123", "caf\x82.c", "$~!.{}"};
    const char *longs[] = {"A\x7F", "",    ".git", "123456789", "a.1234",
                           "a.b.c", "a b", "a+b",  "a.",        "a*"};
    for (unsigned i = 0; i < ARRAY_SIZE(shorts); i++)
        assert_true(name_is_short(shorts[i]));
    for (unsigned i = 0; i < ARRAY_SIZE(longs); i++)
        assert_false(name_is_short(longs[i]));
}

static void aliases_are_short(void **state)
{
    char alias[ALIAS_SIZE];
    name_numbered_alias("Long file name.text", 1, alias);
    assert_string_equal(alias, "LONGFI~1.TEX");
    name_numbered_alias(".profile", 2, alias);
    assert_string_equal(alias, "PROFIL~2");
    name_numbered_alias("a+b.tar.gz", 9, alias);
    assert_string_equal(alias, "A_BTAR~9.GZ");
    name_hashed_alias("...", 37, alias);
    assert_string_equal(alias, "~1100");
}

static void padding_cuts_and_expands(void **state)
{
    char padded[PADDED_SIZE], alias[ALIAS_SIZE];
    name_pad("verylongname.text", padded);
    assert_memory_equal(padded, "VERYLONGTEX", PADDED_SIZE);
    name_pad("a*z.?", padded);
    assert_memory_equal(padded, "A????????  ", PADDED_SIZE);
    name_unpad("A B        ", alias);
    assert_string_equal(alias, "A B");
}

static void wildcards_match_long_names(void **state)
{
    assert_true(name_matches("*", "a.b.c"));
    assert_true(name_matches("*.*", "makefile"));
    assert_true(name_matches("*.", "makefile"));
    assert_true(name_matches("*FILE*.?", "my file name.c"));
    assert_true(name_matches("CAF\x90*", "caf\x82.txt"));
    assert_false(name_matches("*.", "a.c"));
    assert_false(name_matches("*.c", "a.cc"));
    assert_false(name_matches("a?", "a"));
}

static void assert_route(const char *from, const char *route, enum error error, const char *to)
{
    char path[PATH_SIZE];
    string_copy(path, sizeof path, from);
    assert_int_equal(path_follow(path, route, NULL), error);
    if (!error)
        assert_string_equal(path, to);
}

static void routes_become_normal_paths(void **state)
{
    assert_route("A\\B", "..//c/./d. ", OK, "A\\c\\d");
    assert_route("A\\B", "\\x\\", OK, "x");
    assert_route("A", "..\\..", ERR_PATH_NOT_FOUND, NULL);
    assert_route("", "a?\\b", ERR_PATH_NOT_FOUND, NULL);
    assert_route("", "a\\b*", ERR_BAD_NAME, NULL);
    char huge[2 * PATH_SIZE] = "";
    memset(huge, 'x', sizeof huge - 1);
    assert_route("", huge, ERR_BAD_NAME, NULL);
    huge[NAME_SIZE - 1] = '\0';
    assert_route("AB", huge, ERR_PATH_NOT_FOUND, NULL);
}

static void every_letter_survives_utf8(void **state)
{
    char letters[NAME_SIZE] = "", utf8[3 * NAME_SIZE], back[NAME_SIZE];
    for (unsigned code = 1; code < NAME_SIZE; code++)
        letters[code - 1] = (char)code;
    assert_true(codepage_to_utf8(letters, utf8, sizeof utf8));
    assert_true(codepage_from_utf8(utf8, back, sizeof back));
    assert_string_equal(back, letters);
    assert_false(codepage_to_utf8("\x82", utf8, 2));
}

static void foreign_and_overlong_utf8_is_unfaithful(void **state)
{
    char text[8];
    assert_false(codepage_from_utf8("a\xE6\x97\xA5z", text, sizeof text));
    assert_string_equal(text, "a_z");
    assert_false(codepage_from_utf8("\xC0\xAF", text, sizeof text));
    assert_string_equal(text, "_");
}

static void stamps_round_trip(void **state)
{
    assert_int_equal(stamp_to_seconds(0x1E616CB5), 794065062); /* 1 March 1995, 13:37:42 */
    assert_int_equal(stamp_from_seconds(794065063), 0x1E616CB5);
    assert_int_equal(stamp_from_seconds(0), 0x00210000);
    assert_int_equal(stamp_from_seconds(stamp_to_seconds(0)), 0x00210000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(short_names_are_told_from_long),
        cmocka_unit_test(aliases_are_short),
        cmocka_unit_test(padding_cuts_and_expands),
        cmocka_unit_test(wildcards_match_long_names),
        cmocka_unit_test(routes_become_normal_paths),
        cmocka_unit_test(every_letter_survives_utf8),
        cmocka_unit_test(foreign_and_overlong_utf8_is_unfaithful),
        cmocka_unit_test(stamps_round_trip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
