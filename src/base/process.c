#if !defined(_WIN32) && !defined(_POSIX_C_SOURCE)
#define _POSIX_C_SOURCE 200809L // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#endif

#include "base/process.h"

#include "base/os.h"

#include <stdio.h>

/* A program's end is polled for, since one that it started may keep its output open for longer. */
enum {
    POLL_MS = 2,
    READ_SIZE = 4096
};

static void keep_output(process_outcome *outcome, const char *bytes, size_t size) {
    size = MIN(size, PROCESS_MAX_OUTPUT - outcome->output_size);
    memcpy(outcome->output + outcome->output_size, bytes, size);
    outcome->output_size += size;
    outcome->output[outcome->output_size] = 0;
}

#if defined(_WIN32)
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#define LIST_SEPARATOR ";"

enum {
    MAX_COMMAND = 32767
};

/* Only .exe files count: Windows would hand a batch file to its shell. */
bool process_find_at(const char *name, char path[FILE_MAX_PATH]) {
    size_t length = strlen(name);
    bool has_extension = length > 4 && !_stricmp(name + length - 4, ".exe");
    file_stamp stamp;
    return snprintf(path, FILE_MAX_PATH, "%s%s", name, has_extension ? "" : ".exe") < FILE_MAX_PATH &&
           file_get_stamp(path, &stamp);
}

/* A Windows program gets one line, which it splits itself. */
typedef struct command_line {
    char text[3 * MAX_COMMAND];
    size_t length;
    wchar_t wide[MAX_COMMAND], program[FILE_MAX_PATH];
} command_line;

static void put_characters(command_line *line, char character, size_t count) {
    for (; count && line->length < sizeof line->text; count--) {
        line->text[line->length++] = character;
    }
}

/* By the C runtime's rules: backslashes are doubled where a quote follows them, and nowhere else. */
static void put_argument(command_line *line, const char *argument) {
    size_t backslashes = 0;
    put_characters(line, '"', 1);
    for (; *argument; argument++) {
        if (*argument == '"') {
            put_characters(line, '\\', backslashes + 1);
        }
        backslashes = *argument == '\\' ? backslashes + 1 : 0;
        put_characters(line, *argument, 1);
    }
    put_characters(line, '\\', backslashes);
    put_characters(line, '"', 1);
}

static bool write_command_line(command_line *line, const char *const *arguments) {
    for (size_t i = 0; arguments[i]; i++) {
        put_argument(line, arguments[i]);
        put_characters(line, arguments[i + 1] ? ' ' : 0, 1);
    }
    return line->length < sizeof line->text &&
           MultiByteToWideChar(CP_UTF8, 0, line->text, -1, line->wide, MAX_COMMAND) &&
           MultiByteToWideChar(CP_UTF8, 0, arguments[0], -1, line->program, FILE_MAX_PATH);
}

/* The program starts suspended, and inherits `output` alone. Returns the system's error number. */
static DWORD start_program(const char *const *arguments, HANDLE output, PROCESS_INFORMATION *process) {
    command_line *line = HeapAlloc(GetProcessHeap(), HEAP_ZERO_MEMORY, sizeof *line);
    if (!line) {
        return ERROR_NOT_ENOUGH_MEMORY;
    }
    uint64_t attributes[32];
    SIZE_T size = sizeof attributes;
    STARTUPINFOEXW startup = {
        .StartupInfo = {.cb = sizeof startup,
                        .dwFlags = STARTF_USESTDHANDLES,
                        .hStdOutput = output,
                        .hStdError = output},
        .lpAttributeList = (void *)attributes,
    };
    DWORD failure = 0;
    if (!write_command_line(line, arguments)) {
        failure = ERROR_FILENAME_EXCED_RANGE;
    } else if (!InitializeProcThreadAttributeList(startup.lpAttributeList, 1, 0, &size)) {
        failure = GetLastError();
    } else {
        if (!SetHandleInformation(output, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT) ||
            !UpdateProcThreadAttribute(startup.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, &output,
                                       sizeof output, NULL, NULL) ||
            !CreateProcessW(line->program, line->wide, NULL, NULL, TRUE,
                            EXTENDED_STARTUPINFO_PRESENT | CREATE_NO_WINDOW | CREATE_SUSPENDED, NULL, NULL,
                            &startup.StartupInfo, process)) {
            failure = GetLastError();
        }
        DeleteProcThreadAttributeList(startup.lpAttributeList);
    }
    HeapFree(GetProcessHeap(), 0, line);
    return failure;
}

static bool read_output(HANDLE pipe, process_outcome *outcome) {
    char bytes[READ_SIZE];
    DWORD size = 0;
    if (!PeekNamedPipe(pipe, NULL, 0, NULL, &size, NULL) || !size ||
        !ReadFile(pipe, bytes, MIN(size, (DWORD)READ_SIZE), &size, NULL)) {
        return false;
    }
    keep_output(outcome, bytes, size);
    return true;
}

static void await_program(HANDLE process, HANDLE pipe, uint64_t deadline, process_outcome *outcome) {
    while (WaitForSingleObject(process, read_output(pipe, outcome) ? 0 : POLL_MS) == WAIT_TIMEOUT) {
        if (os_nanoseconds() > deadline) {
            TerminateProcess(process, 1);
            WaitForSingleObject(process, 1000);
            outcome->end = PROCESS_TIMED_OUT;
            return;
        }
    }
    while (outcome->output_size < PROCESS_MAX_OUTPUT && read_output(pipe, outcome)) {
    }
    DWORD status = 1;
    GetExitCodeProcess(process, &status);
    // Exceptions have codes from 0xC0000000. A compiler's own failure may be -1, or an HRESULT from 0x80000000.
    outcome->end = status >> 28 == 0xC ? PROCESS_CRASHED : PROCESS_EXITED;
    outcome->status = status;
}

static void run_until(const char *const *arguments, uint64_t deadline, process_outcome *outcome) {
    HANDLE reader, writer;
    if (!CreatePipe(&reader, &writer, NULL, PROCESS_MAX_OUTPUT)) {
        outcome->status = GetLastError();
        return;
    }
    PROCESS_INFORMATION process = {0};
    outcome->status = start_program(arguments, writer, &process);
    CloseHandle(writer);
    if (!outcome->status) {
        // Closing the job stops what the program has started. In a job, a crash also opens no dialog.
        HANDLE job = CreateJobObjectW(NULL, NULL);
        JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {0};
        limits.BasicLimitInformation.LimitFlags =
            JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
        SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
        AssignProcessToJobObject(job, process.hProcess);
        ResumeThread(process.hThread);
        await_program(process.hProcess, reader, deadline, outcome);
        CloseHandle(job);
        CloseHandle(process.hThread);
        CloseHandle(process.hProcess);
    }
    CloseHandle(reader);
}
#else
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#define LIST_SEPARATOR ":"

extern char **environ; // NOLINT(*-redundant-declaration): only some systems' headers have it

bool process_find_at(const char *name, char path[FILE_MAX_PATH]) {
    file_stamp stamp;
    return snprintf(path, FILE_MAX_PATH, "%s", name) < FILE_MAX_PATH && file_get_stamp(path, &stamp) &&
           access(path, X_OK) == 0;
}

/* The program leads a process group, so that a wrapper script can be stopped with what it has started. */
static int start_with_actions(const char *const *arguments, const posix_spawn_file_actions_t *actions, pid_t *child) {
    posix_spawnattr_t attributes;
    int failure = posix_spawnattr_init(&attributes);
    if (failure) {
        return failure;
    }
    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    failure = posix_spawn(child, arguments[0], actions, &attributes, (char *const *)arguments, environ);
    posix_spawnattr_destroy(&attributes);
    return failure;
}

/* Returns the system's error number. */
static int start_program(const char *const *arguments, int output, pid_t *child) {
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure) {
        return failure;
    }
    if (posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO) ||
        posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO) ||
        posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0)) {
        failure = ENOMEM;
    } else {
        failure = start_with_actions(arguments, &actions, child);
    }
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

/* At the end of the output, the pipe's number becomes -1, and poll() then only waits. */
static bool read_output(struct pollfd *pipe_end, int wait_ms, process_outcome *outcome) {
    if (poll(pipe_end, 1, wait_ms) <= 0) {
        return false;
    }
    char bytes[READ_SIZE];
    ssize_t size = read(pipe_end->fd, bytes, sizeof bytes);
    if (size > 0) {
        keep_output(outcome, bytes, (size_t)size);
    } else if (size == 0 || errno != EINTR) {
        pipe_end->fd = -1;
    }
    return size > 0;
}

static void await_program(pid_t child, int output, uint64_t deadline, process_outcome *outcome) {
    struct pollfd pipe_end = {.fd = output, .events = POLLIN};
    // If the application collects its children itself, waitpid() fails, and the status counts as 0.
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        if (os_nanoseconds() > deadline) {
            kill(-child, SIGKILL);
            while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
            }
            outcome->end = PROCESS_TIMED_OUT;
            return;
        }
        read_output(&pipe_end, POLL_MS, outcome);
    }
    while (outcome->output_size < PROCESS_MAX_OUTPUT && read_output(&pipe_end, 0, outcome)) {
    }
    outcome->end = WIFSIGNALED(status) ? PROCESS_CRASHED : PROCESS_EXITED;
    outcome->status = (uint32_t)(WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status));
}

static void run_until(const char *const *arguments, uint64_t deadline, process_outcome *outcome) {
    int ends[2];
    if (pipe(ends) != 0) {
        outcome->status = (uint32_t)errno;
        return;
    }
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    pid_t child = 0;
    outcome->status = (uint32_t)start_program(arguments, ends[1], &child);
    close(ends[1]);
    if (!outcome->status) {
        await_program(child, ends[0], deadline, outcome);
    }
    close(ends[0]);
}
#endif

bool process_find(const char *folders, const char *subfolder, const char *name, char path[FILE_MAX_PATH]) {
    while (folders && *folders) {
        size_t length = strcspn(folders, LIST_SEPARATOR);
        char candidate[FILE_MAX_PATH];
        if (length && length < FILE_MAX_PATH &&
            snprintf(candidate, sizeof candidate, "%.*s/%s%s", (int)length, folders, subfolder, name) < FILE_MAX_PATH &&
            process_find_at(candidate, path)) {
            return true;
        }
        folders += length + (folders[length] != 0);
    }
    return false;
}

void process_run(const char *const *arguments, uint32_t timeout_ms, process_outcome *outcome) {
    outcome->end = PROCESS_NOT_STARTED;
    outcome->output_size = 0;
    outcome->output[0] = 0;
    run_until(arguments, os_nanoseconds() + timeout_ms * 1000000ull, outcome);
}
