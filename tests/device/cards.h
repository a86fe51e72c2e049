/* Tests on other cards than the discrete layer's usual one. Each asks for its card in the environment. */
#ifndef TUFF_TESTS_DEVICE_CARDS_H
#define TUFF_TESTS_DEVICE_CARDS_H

#include "support/suite.h"

/* Makes the device that the layer plays with this setting, on an instance of its own. Until the test ends or opens
 * another, the setting lasts, and test_device and test_graph are the card's. */
void open_card(const char *setting, const char *value);
int card_tear_down(void **state);

#undef gpu_test
#define gpu_test(function) cmocka_unit_test_setup_teardown(function, test_set_up, card_tear_down)

#endif
