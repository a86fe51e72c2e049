/* The fuzz target of pipeline files. It works in the current folder. */
#ifndef TUFF_TESTS_PIPELINE_FILE_FUZZ_H
#define TUFF_TESTS_PIPELINE_FILE_FUZZ_H

#include <tuff/pipeline_file.h>

/* Writes the SPIR-V files that samples/ refers to. `device` may be null. */
void make_sample_shaders(tuff_device *device);

/* Reads the bytes as a pipeline file. Aborts unless that gives a reflection, or an error with a message. */
tuff_result read_as_pipeline_file(const void *data, size_t size);

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
