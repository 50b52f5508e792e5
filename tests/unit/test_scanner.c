#include "base/scanner.h"
#include "base/text_file.h"
#include "support/testing.h"

static basin_file *file_of(const char *text) {
    basin_file *file = basin_file_create("f.txt", text, strlen(text));
    require(file, "out of memory");
    return file;
}

/* `expected` lists each word after its line: "1:a 2:b ". */
static void expect_words(const char *text, basin_syntax syntax, const char *expected) {
    basin_file *file = file_of(text);
    basin_buffer found = {0};
    for (basin_scanner in = basin_scanner_start(file, syntax); !basin_scanner_done(&in);) {
        basin_word word = basin_scanner_take(&in);
        basin_buffer_print(&found, "%zu:%.*s ", in.last_line, (int)word.length, word.text);
    }
    assert_string_equal(basin_buffer_text(&found), expected);
    basin_buffer_free(&found);
    basin_file_free(file);
}

TEST(the_syntax_says_what_ends_a_word) {
    const char *text = " 1,2 #3\n\n4%5" BASIN_NO_BREAK_SPACE "6\xc3\xa0 #";
    expect_words(text, (basin_syntax){" ,", "#%"}, "1:1 1:2 3:4 ");
    expect_words(text, (basin_syntax){" ", "#"}, "1:1,2 3:4%5" BASIN_NO_BREAK_SPACE "6\xc3\xa0 ");
    expect_words(text, (basin_syntax){" " BASIN_NO_BREAK_SPACE, ""},
                 "1:1,2 1:#3 3:4%5 3:6\xc3\xa0 3:# ");
    expect_words("", (basin_syntax){" ", "#"}, "");
}

TEST(numbers_are_read_within_their_range_and_errors_name_the_line) {
    basin_file *file = file_of("007 3.0e+00 -1\n9 x\n");
    basin_scanner in = basin_scanner_start(file, (basin_syntax){" ", ""});
    basin_error error;
    int64_t number;
    assert_int_equal(basin_scanner_words_on_line(&in), 3);
    const int64_t expected[] = {7, 3, -1};
    for (size_t i = 0; i < 3; i++) {
        assert_ok(basin_scanner_read(&in, "a size", -1, 8, &number, &error));
        assert_int_equal(number, expected[i]);
        assert_int_equal(basin_scanner_line_continues(&in), i < 2);
    }
    assert_refused(basin_scanner_read(&in, "a size", -1, 8, &number, &error),
                   "f.txt:2: expected a size from -1 to 8, not '9'");
    assert_refused(basin_scanner_read(&in, "a size", -1, 8, &number, &error), "not 'x'");
    assert_refused(basin_scanner_read(&in, "a size", -1, 8, &number, &error), "ends too early");
    assert_refused(basin_word_integer(basin_scanner_take(&in), &number, &error), "expected");
    basin_file_free(file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_syntax_says_what_ends_a_word),
        cmocka_unit_test(numbers_are_read_within_their_range_and_errors_name_the_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
