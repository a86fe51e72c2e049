/* Prints the version of the headers, and that of the library. */
#include <stdio.h>
#include <tuff/tuff.h>

int main(void) {
    printf("%d.%d.%d %s\n", TUFF_VERSION_MAJOR, TUFF_VERSION_MINOR, TUFF_VERSION_PATCH, tuff_get_version());
}
