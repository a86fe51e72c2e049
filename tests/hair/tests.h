/* What the tests of the hair example share. Each thing is made once, when it is first asked for. */
#ifndef TUFF_TESTS_HAIR_TESTS_H
#define TUFF_TESTS_HAIR_TESTS_H

#include "hair.h"
#include "support/suite.h"

#define STEP (1.0f / 60)

const programs *test_programs(void);
const subject *test_bust(void);

/* A box with a little fur, for the tests that run many frames. */
const subject *test_box(void);

tuff_image test_screen(uint32_t width, uint32_t height);

#endif
