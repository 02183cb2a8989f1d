#include "phy/measure/power_template.hpp"

#include <algorithm>
#include <cfloat>
#include <utility>
#include <vector>

#include "phy/measure/statistics.hpp"

namespace cellbench::phy {
namespace {

// The neighbouring timeslots are looked at from this many symbols off the useful part, which no ramp reaches.
constexpr double neighbour_distance = 14;

// Noise exceeds so many of its deviations in one sample of ten million.
constexpr double noise_deviations = 5.5;

// How the amplitude varies, each as the power of a noise that would cause it. Noise moves the amplitude of a steady
// signal as much as its phase, and has half of its power in each.
struct Ripple {
    double whole;  // about a straight line
    double white;  // from one sample to the next, which a filter or an echo hardly causes
};

std::vector<float> powers_of(std::span<const Sample> samples) {
    const auto* parts = reinterpret_cast<const float*>(samples.data());
    std::vector<float> powers(samples.size());
#pragma omp simd
    for (std::size_t i = 0; i < samples.size(); ++i) {
        powers[i] = parts[2 * i] * parts[2 * i] + parts[2 * i + 1] * parts[2 * i + 1];
    }
    return powers;
}

Ripple ripple_of(std::span<const Sample> samples) {
    std::vector<float> amplitudes = powers_of(samples);
#pragma omp simd
    for (std::size_t i = 0; i < samples.size(); ++i) {
        amplitudes[i] = std::sqrt(amplitudes[i]);
    }
    take_out_line(amplitudes);
    float bends = 0;
#pragma omp simd reduction(+ : bends)
    for (std::size_t i = 2; i < samples.size(); ++i) {
        const float bend = amplitudes[i] - 2 * amplitudes[i - 1] + amplitudes[i - 2];
        bends += bend * bend;
    }
    return {2 * variance_of(amplitudes), 2 * bends / (6 * static_cast<double>(samples.size()))};
}

// The lowest and the highest mean power of `length` consecutive samples.
std::pair<double, double> power_range(std::span<const Sample> samples, std::size_t length) {
    const std::vector<float> powers = powers_of(samples);
    std::vector<float> sums(powers.begin() + static_cast<std::ptrdiff_t>(length) - 1, powers.end());
    const std::size_t count = sums.size();
    for (std::size_t shift = 0; shift + 1 < length; ++shift) {
#pragma omp simd
        for (std::size_t i = 0; i < count; ++i) {
            sums[i] += powers[i + shift];
        }
    }
    float lowest = FLT_MAX;
    float highest = 0;
#pragma omp simd reduction(min : lowest) reduction(max : highest)
    for (std::size_t i = 0; i < count; ++i) {
        const float sum = sums[i];
        lowest = sum < lowest ? sum : lowest;
        highest = sum > highest ? sum : highest;
    }
    return {lowest / static_cast<double>(length), highest / static_cast<double>(length)};
}

}  // namespace

std::array<TemplateStep, 9> power_template(BurstKind kind, TemplateFloor floor) {
    const double end = bits_in(kind) - 1;
    constexpr double us = 1 / microseconds_per_symbol;
    return {{{-40 * us, -28 * us, floor.before_db},
             {-28 * us, -18 * us, -30},
             {-18 * us, -10 * us, -6},
             {-10 * us, 0, 4},
             {0, end, 1, -1},
             {end, end + 10 * us, 1},
             {end + 10 * us, end + 18 * us, -6},
             {end + 18 * us, end + 28 * us, -30},
             {end + 28 * us, end + 40 * us, floor.after_db}}};
}

Envelope measure_envelope(const BurstView& view, BurstKind kind) {
    const int last_bit = bits_in(kind) - 1;
    const double total = mean_power(view.between(0, last_bit));
    const Ripple ripple = ripple_of(view.between(1, last_bit - 1));
    const double before = mean_power(view.between(-BurstView::margin_symbols, -neighbour_distance));
    const double after = mean_power(view.between(last_bit + neighbour_distance, last_bit + BurstView::margin_symbols));
    const double quiet = std::clamp(4 * ripple.whole, total * 1e-3, total / 4);

    // Ripple counts as the receiver's noise only as far as it is white, or is there in the silence too.
    const double in_silence = std::max(before < quiet ? before : 0, after < quiet ? after : 0);
    const double noise = std::min({ripple.whole, 1.4 * std::max(ripple.white, in_silence), total / 2});
    return {total - noise, noise, before < quiet, after < quiet};
}

double template_margin_db(const BurstView& view, BurstKind kind, const Envelope& envelope, TemplateFloor floor) {
    double margin = HUGE_VAL;
    for (const TemplateStep& step : power_template(kind, floor)) {
        const bool useful = step.lower_db.has_value();
        const std::span<const Sample> samples = view.between(step.from, step.to);
        if (samples.empty() || !(useful || (step.from < 0 ? envelope.quiet_before : envelope.quiet_after))) {
            continue;
        }
        const auto length = static_cast<std::size_t>(useful ? std::lround(view.samples_per_symbol) : 1);
        const auto [lowest, highest] = power_range(samples, length);
        const double doubt = noise_deviations * std::sqrt(envelope.noise / 2 / static_cast<double>(length));
        const auto level_db = [&](double amplitude) { return db_of_power(amplitude * amplitude / envelope.power); };
        const double mean = std::sqrt(envelope.power);
        margin = std::min(margin, step.upper_db - level_db(std::max(std::sqrt(highest) - doubt, useful ? mean : 0)));
        if (useful) {
            margin = std::min(margin, level_db(std::min(std::sqrt(lowest) + doubt, mean)) - *step.lower_db);
        }
    }
    return margin;
}

}  // namespace cellbench::phy
