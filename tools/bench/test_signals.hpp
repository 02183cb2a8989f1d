#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "common/random.hpp"
#include "phy/channel/fading.hpp"
#include "phy/modem/burst.hpp"

// Bursts for measuring the receiver. They come from the formula of TS 45.004, never from our modulator.
namespace cellbench::tools::bench {

using Slot = std::array<Sample, samples_per_slot>;

void randomise_bits(Random& random, std::span<std::uint8_t> bits);

struct Arrival {
    double delay_symbols = 0;
    double frequency_hz = 0;
    const phy::FadingChannel* fading = nullptr;
    SampleCount time = 0;  // for the fading
};

// Of power 1 before any fading, with a random carrier phase, and silent outside the burst.
Slot formula_burst(std::span<const std::uint8_t> bits, const Arrival& arrival, Random& random);

// A carrier with random bits and timing, 200 kHz above or below.
void add_adjacent_carrier(double level_db, Random& random, Slot& slot);

// Eb is the energy of a transmitted bit, so Eb/N0 is 4 times the signal's power over the noise's.
inline float noise_power(double eb_n0_db) { return static_cast<float>(samples_per_symbol * power_of_db(-eb_n0_db)); }

constexpr double tu50_doppler_hz = phy::doppler_hz(50, 900e6);

}  // namespace cellbench::tools::bench
