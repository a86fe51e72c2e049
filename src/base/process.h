/* Finding and running other programs, with no shell. Paths and arguments are UTF-8. Any thread. */
#ifndef TUFF_BASE_PROCESS_H
#define TUFF_BASE_PROCESS_H

#include "base/file.h"

enum {
    PROCESS_MAX_OUTPUT = 64 << 10
};

typedef enum process_end {
    PROCESS_EXITED,
    PROCESS_CRASHED,
    PROCESS_TIMED_OUT,
    PROCESS_NOT_STARTED
} process_end;

/* How a program ended, and what it said. */
typedef struct process_outcome {
    process_end end;
    uint32_t status; /* the exit status, the signal or exception of a crash, or the system's error number */
    size_t output_size;
    char output[PROCESS_MAX_OUTPUT + 1]; /* the start of what it wrote to both its streams, and a zero */
} process_outcome;

/* Gives the path of the program `name` in the folders of a list that is written as PATH is. `subfolder` is "" or ends
 * in a slash. The current folder is never searched unless the list names it. */
bool process_find(const char *folders, const char *subfolder, const char *name, char path[FILE_MAX_PATH]);

/* Whether `name` is the path of a program. On Windows it may lack ".exe". */
bool process_find_at(const char *name, char path[FILE_MAX_PATH]);

/* Runs the program at `arguments[0]` with no input, and waits. The list ends in null. When the time is up, the program
 * and those that it started are stopped. */
void process_run(const char *const *arguments, uint32_t timeout_ms, process_outcome *outcome);

#endif
