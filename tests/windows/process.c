/* Starting other programs, as for an outside compiler. The other program is this one, with arguments. */
#include "base/process.h"
#include "base/folder.h"
#include "support/unit.h"

#include <stdio.h>
#include <windows.h>

#include <shellapi.h>

static char self[FILE_MAX_PATH];
static process_outcome outcome;

static int play_child(void) {
    int count;
    wchar_t **arguments = CommandLineToArgvW(GetCommandLineW(), &count);
    if (wcscmp(arguments[1], L"hang") == 0) {
        Sleep(INFINITE);
    }
    for (int i = 1; i < count; i++) {
        char text[256];
        WideCharToMultiByte(CP_UTF8, 0, arguments[i], -1, text, sizeof text, NULL, NULL);
        printf("[%s]", text);
    }
    return 3;
}

TEST(arguments_arrive_as_they_were_given) {
    process_run((const char *[]){self, "Zoë 日本", "", "a\"b", "C:\\a b\\", "\\\"%PATH%&", NULL}, 600000, &outcome);
    assert_int_equal(outcome.end, PROCESS_EXITED);
    assert_int_equal(outcome.status, 3);
    assert_string_equal(outcome.output, "[Zoë 日本][][a\"b][C:\\a b\\][\\\"%PATH%&]");
}

TEST(a_program_that_hangs_is_stopped) {
    process_run((const char *[]){self, "hang", NULL}, 50, &outcome);
    assert_int_equal(outcome.end, PROCESS_TIMED_OUT);
}

TEST(a_missing_program_is_not_started) {
    process_run((const char *[]){"C:\\no such program.exe", NULL}, 600000, &outcome);
    assert_int_equal(outcome.end, PROCESS_NOT_STARTED);
}

TEST(a_temporary_folder_goes_with_what_it_holds) {
    char folder[FILE_MAX_PATH], path[FILE_MAX_PATH + 32];
    tuff_error error;
    assert_int_equal(folder_make_temporary(folder, &error), TUFF_OK);
    snprintf(path, sizeof path, "%s/日本", folder);
    assert_true(file_make_folders(path));
    strcat(path, "/file");
    assert_true(file_replace(path, &(byte_span){"text", 4}, 1));
    folder_remove(folder);
    assert_int_equal(GetFileAttributesA(folder), INVALID_FILE_ATTRIBUTES);
}

int main(int count, char **arguments) {
    (void)arguments;
    if (count > 1) {
        return play_child();
    }
    wchar_t wide[FILE_MAX_PATH];
    GetModuleFileNameW(NULL, wide, FILE_MAX_PATH);
    WideCharToMultiByte(CP_UTF8, 0, wide, -1, self, sizeof self, NULL, NULL);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arguments_arrive_as_they_were_given),
        cmocka_unit_test(a_program_that_hangs_is_stopped),
        cmocka_unit_test(a_missing_program_is_not_started),
        cmocka_unit_test(a_temporary_folder_goes_with_what_it_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
