/* Run on a machine where Vulkan's loader cannot be loaded. That it starts at all is half of the test. */
#include <stdio.h>
#include <string.h>
#include <tuff/tuff.h>

static bool names_the_loader(const tuff_error *error) {
    printf("%s\n", error->message);
    return error->code == TUFF_ERROR_NO_DEVICE && strstr(error->message, "loader") && strstr(error->message, "install");
}

int main(void) {
    tuff_error error;
    bool refused = !tuff_create_device(NULL, &error) && names_the_loader(&error);
    bool empty = !tuff_list_adapters(NULL, NULL, 0, &error) && names_the_loader(&error);
    return refused && empty ? 0 : 1;
}
