/*
 * The shell's grammar.
 * Sources: userland/shell/parse.c userland/shell/expand.c
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "userland/shell/parse.h"

static const char *one_variable(const char *name, size_t length)
{
    return length == 1 && *name == 'V' ? "value" : NULL;
}

static const char *expanded(const char *call, int shift, const char *line)
{
    static char result[LINE_SIZE];
    assert_true(expand(line, &(struct scope){call, shift, one_variable}, result));
    return result;
}

static void expands_in_a_batch_file(void **state)
{
    assert_string_equal(expanded("GO a,\"b c\"\td", 0, "%0|%1|%2|%3|%4|"), "GO|a|\"b c\"|d||");
    assert_string_equal(expanded("GO a b", 1, "%1 %*"), "b a b");
    assert_string_equal(expanded("GO", 0, "%V%[%NONE%]%%f 5%"), "value[]%f 5");
}

static void leaves_unknown_names_at_the_prompt(void **state)
{
    assert_string_equal(expanded(NULL, 0, "FOR %f IN (%V%) DO X %f %1"),
                        "FOR %f IN (value) DO X %f %1");
}

static void refuses_a_line_that_grows_too_long(void **state)
{
    char line[LINE_SIZE], result[LINE_SIZE];
    memset(line, 'x', sizeof line);
    strcpy(line + LINE_SIZE - sizeof "%V%", "%V%");
    assert_false(expand(line, &(struct scope){NULL, 0, one_variable}, result));
}

static void takes_redirections_out(void **state)
{
    char command[] = "SORT<IN /R >> \"A B\" \"<kept>\" >", path[8];

    assert_int_equal(take_redirection(command, path, sizeof path), FROM_FILE);
    assert_string_equal(path, "IN");
    assert_int_equal(take_redirection(command, path, sizeof path), ONTO_FILE);
    assert_string_equal(path, "A B");
    assert_string_equal(command, "SORT /R  \"<kept>\" >");
    assert_int_equal(take_redirection(command, path, sizeof path), BAD_REDIRECTION);
}

static void splits_at_pipes_outside_quotes(void **state)
{
    char line[] = "FIND \"|\"|MORE";
    char *rest = split_pipe(line);
    assert_string_equal(line, "FIND \"|\"");
    assert_string_equal(rest, "MORE");
    assert_null(split_pipe(rest));
}

static void knows_where_a_command_ends(void **state)
{
    assert_string_equal(after_command("cd\\dos", "CD"), "\\dos");
    assert_string_equal(after_command("Echo.", "ECHO"), ".");
    assert_null(after_command("DIRT", "DIR"));
    assert_null(after_command("DI", "DIR"));
}

static void parses_words_and_switches(void **state)
{
    char tail[] = " *.c/w \"a /b\"/a:-d", wrong[] = "/W/Z";
    struct arguments arguments;

    assert_null(parse_arguments(tail, "WAB", &arguments));
    assert_int_equal(arguments.count, 2);
    assert_string_equal(arguments.words[0], "*.c");
    assert_string_equal(arguments.words[1], "a /b");
    assert_string_equal(SWITCH(&arguments, 'A'), "-d");
    assert_non_null(SWITCH(&arguments, 'W'));
    assert_null(SWITCH(&arguments, 'B'));
    assert_string_equal(parse_arguments(wrong, "W", &arguments), "Z");
}

static void cuts_lines_however_they_end(void **state)
{
    static const struct {
        const char *bytes;
        size_t used;
    } cases[] = {{"ab\r\nc", 4},
                 {"ab\nc", 3},
                 {"ab\rc", 3},
                 {"ab", 2},
                 {"ab\x1A!", 2},
                 {"\xEF\xBB\xBF"
                  "ab\n",
                  6}};
    char text[16];

    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_int_equal(cut_line(strcpy(text, cases[i].bytes), strlen(cases[i].bytes)),
                         cases[i].used);
        assert_string_equal(text, "ab");
    }
    assert_int_equal(cut_line(strcpy(text, "\x1A\n"), 2), 0);
}

static void matches_whole_labels(void **state)
{
    assert_true(is_label("\t:Again and again", "AGAIN"));
    assert_false(is_label(":AGAIN2", "AGAIN"));
    assert_false(is_label("AGAIN", "AGAIN"));
}

static void applies_wildcards_to_new_names(void **state)
{
    static const char *const cases[][3] = {
        {"NOTE.TXT", "*.BAK", "NOTE.BAK"}, {"NOTE.TXT", "V???.*", "VOTE.TXT"},
        {"NOTE", "*.*", "NOTE"},           {"a.b.c", "*.*", "a.b.c"},
        {"NOTE.TXT", "PLAIN", "PLAIN"},    {"NOTE.TXT", "*.", "NOTE"},
    };
    char result[16];

    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_true(apply_pattern(cases[i][0], cases[i][1], result, sizeof result));
        assert_string_equal(result, cases[i][2]);
    }
    assert_false(apply_pattern("NOTE.TXT", "*.*", result, strlen("NOTE.TXT")));
}

/* Each line has a heap block of its exact size, so the sanitizer sees any step outside it. */
static void survives_random_lines(void **state)
{
    static const char alphabet[] = "ab1%\"<>|/*?.: \t,=\\-\xFF";
    char result[LINE_SIZE], path[4];
    struct arguments arguments;

    for (int round = 0; round < 20000; round++) {
        size_t length = rand() % 48;
        char *line = calloc(length + 1, 1);
        for (size_t i = 0; i < length; i++)
            line[i] = alphabet[rand() % strlen(alphabet)];

        assert_true(expand(
            line, &(struct scope){round % 2 ? "GO x" : NULL, round % 3, one_variable}, result));
        apply_pattern(line, file_name(line), path, sizeof path);
        split_pipe(line);
        while (take_redirection(line, path, sizeof path) > BAD_REDIRECTION)
            assert_true(strlen(path) < sizeof path);
        parse_arguments(line, "AB", &arguments);
        assert_in_range(arguments.count, 0, MAX_WORDS);
        free(line);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(expands_in_a_batch_file),
        cmocka_unit_test(leaves_unknown_names_at_the_prompt),
        cmocka_unit_test(refuses_a_line_that_grows_too_long),
        cmocka_unit_test(takes_redirections_out),
        cmocka_unit_test(splits_at_pipes_outside_quotes),
        cmocka_unit_test(knows_where_a_command_ends),
        cmocka_unit_test(parses_words_and_switches),
        cmocka_unit_test(cuts_lines_however_they_end),
        cmocka_unit_test(matches_whole_labels),
        cmocka_unit_test(applies_wildcards_to_new_names),
        cmocka_unit_test(survives_random_lines),
    };
    return cmocka_run_group_tests_name("shell", tests, NULL, NULL);
}
