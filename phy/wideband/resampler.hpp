#pragma once

#include <span>

#include "common/sample.hpp"

namespace cellbench::phy {

constexpr int resampler_margin = 12;

// out[n] is the signal at in[first_position + n * step], with no delay, no state and no allocation. The first call
// fills a table, which takes milliseconds. It is for steps near 1, such as 25/26 and 26/25, and is right to -60 dB for
// a signal within 80 % of the band. `in` must reach resampler_margin whole samples before the first position and as
// many after the last one, rounded up.
void resample(std::span<const Sample> in, double first_position, double step, std::span<Sample> out);
void resample_reference(std::span<const Sample> in, double first_position, double step, std::span<Sample> out);

// The resampler's filter, a sinc under a Kaiser window, at a distance in samples.
float windowed_sinc(double distance);

}  // namespace cellbench::phy
