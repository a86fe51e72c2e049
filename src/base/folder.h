/* Folders: the current one, and temporary ones. Paths are UTF-8, and those given out have forward slashes. */
#ifndef TUFF_BASE_FOLDER_H
#define TUFF_BASE_FOLDER_H

#include "base/file.h"

/* Gives a path from the root, without "." and ".." and with no slash at its end. Links are not followed. */
bool path_make_absolute(const char *path, char absolute[FILE_MAX_PATH]);

/* Makes a new, empty folder of this user's among the system's temporary files. */
tuff_result folder_make_temporary(char path[FILE_MAX_PATH], tuff_error *error);

/* Removes a folder and all that it holds, as far as it can. Links are removed, not followed. */
void folder_remove(const char *path);

#endif
