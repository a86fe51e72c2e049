// The histogram of brightness has four bins to a stop.
const uint BINS = 128;
const float DARKEST_STOP = -16, BINS_A_STOP = 4;

layout(binding = 0) buffer Histogram { uint counts[BINS]; };
