#pragma once

#include <cmath>
#include <complex>
#include <cstdint>

namespace cellbench {

// Between the station, the air and the reference handset, |sample|^2 is power in milliwatts at the handset's antenna.
using Sample = std::complex<float>;

// Samples since the radio started.
using SampleCount = std::int64_t;

constexpr double gsm_symbol_rate = 13e6 / 48;
constexpr int samples_per_symbol = 4;
constexpr double gsm_sample_rate = samples_per_symbol * gsm_symbol_rate;
constexpr int samples_per_slot = 625;
constexpr int samples_per_frame = 8 * samples_per_slot;

inline float amplitude_of_db(double level_db) { return static_cast<float>(std::pow(10.0, level_db / 20)); }
inline double power_of_db(double level_db) { return std::pow(10.0, level_db / 10); }
inline double db_of_power(double power) { return 10 * std::log10(power + 1e-30); }

}  // namespace cellbench
