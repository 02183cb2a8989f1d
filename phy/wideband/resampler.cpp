// Each output is the product of 24 inputs with a windowed sinc, taken from a table by the fraction of its position.
// The table has 1300 fractions, a multiple of 25 and of 26, so the ratios of the fixed-clock radios are exact and touch
// few enough rows to stay in the first-level cache. Each weight is stored twice, for the real and the imaginary part,
// so inputs are used as they lie. Two outputs share the last step of adding across a vector.

#include "phy/simd_kernel.hpp"
#define HWY_TARGET_INCLUDE "phy/wideband/resampler.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <cassert>
#include <numbers>

#include "phy/wideband/resampler.hpp"
#include "phy/wideband/sample_vectors.hpp"

#ifndef CELLBENCH_RESAMPLER_TABLE
#define CELLBENCH_RESAMPLER_TABLE
namespace cellbench::phy {
namespace {

constexpr int resampler_taps = 2 * resampler_margin;
constexpr int fractions = 1300;

struct SincTable {
    alignas(64) Sample rows[fractions][resampler_taps];

    SincTable() {
        for (int fraction = 0; fraction < fractions; ++fraction) {
            for (int tap = 0; tap < resampler_taps; ++tap) {
                const float weight =
                    windowed_sinc(tap + 1 - resampler_margin - static_cast<double>(fraction) / fractions);
                rows[fraction][tap] = {weight, weight};
            }
        }
    }
};

}  // namespace
}  // namespace cellbench::phy
#endif

HWY_BEFORE_NAMESPACE();
namespace cellbench::phy::HWY_NAMESPACE {
namespace {

using namespace wideband;
constexpr hn::Full128<float> two_samples;
using TwoSamples = hn::Vec<decltype(two_samples)>;

template <class Tag>
HWY_INLINE TwoSamples fold(Tag, hn::Vec<Tag> sums) {
    if constexpr (hn::MaxLanes(Tag()) == hn::MaxLanes(two_samples)) {
        return sums;
    } else {
        const hn::Half<Tag> half;
        return fold(half, hn::LowerHalf(half, sums) + hn::UpperHalf(half, sums));
    }
}

// The two halves add up to the output. `position` counts fractions, with 24 bits below the point.
constexpr int position_point = 24;

HWY_INLINE TwoSamples output_halves(const SincTable& table, const Sample* in, std::uint64_t position) {
    const std::uint64_t nearest = position >> position_point;
    const Sample* weights = table.rows[nearest % fractions];
    in += nearest / fractions + 1 - resampler_margin;
    Vector sums = load(in) * load(weights);
#pragma GCC unroll 12
    for (int tap = vector_samples; tap < resampler_taps; tap += vector_samples) {
        sums = hn::MulAdd(load(in + tap), load(weights + tap), sums);
    }
    return fold(d, sums);
}

void resample_vectors(const SincTable& table, const Sample* in, double first_position, double step,
                      std::span<Sample> out) {
    constexpr double unit = 1 << position_point;
    auto position = static_cast<std::uint64_t>((first_position * fractions + 0.5) * unit);
    const auto stride = static_cast<std::uint64_t>(std::llround(step * fractions * unit));
    auto* to = reinterpret_cast<float*>(out.data());
    for (std::size_t pair = 0; pair < out.size() / 2; ++pair, to += 4, position += 2 * stride) {
        const TwoSamples a = output_halves(table, in, position);
        const TwoSamples b = output_halves(table, in, position + stride);
        hn::StoreU(hn::ConcatLowerLower(two_samples, b, a) + hn::ConcatUpperUpper(two_samples, b, a), two_samples, to);
    }
    if (out.size() % 2 != 0) {
        const hn::Full64<float> one_sample;
        const TwoSamples last = output_halves(table, in, position);
        hn::StoreU(hn::LowerHalf(one_sample, last) + hn::UpperHalf(one_sample, last), one_sample, to);
    }
}

}  // namespace
}  // namespace cellbench::phy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cellbench::phy {

HWY_EXPORT(resample_vectors);

float windowed_sinc(double distance) {
    constexpr double beta = 7.2;
    static const double peak = std::cyl_bessel_i(0, beta);
    const double across = distance / resampler_margin;
    if (std::abs(across) >= 1) {
        return 0;
    }
    const double angle = std::numbers::pi * distance;
    const double window = std::cyl_bessel_i(0, beta * std::sqrt(1 - across * across)) / peak;
    return static_cast<float>(angle == 0 ? 1 : window * std::sin(angle) / angle);
}

void resample(std::span<const Sample> in, double first_position, double step, std::span<Sample> out) {
    static const SincTable table;
    [[maybe_unused]] const double last_position = first_position + step * (static_cast<double>(out.size()) - 1);
    assert(out.empty() || (first_position >= resampler_margin - 1 &&
                           last_position + resampler_margin + 0.5 / fractions < static_cast<double>(in.size())));
    HWY_DYNAMIC_DISPATCH(resample_vectors)(table, in.data(), first_position, step, out);
}

void resample_reference(std::span<const Sample> in, double first_position, double step, std::span<Sample> out) {
    for (std::size_t n = 0; n < out.size(); ++n) {
        const double position = first_position + static_cast<double>(n) * step;
        const int before = static_cast<int>(position);
        out[n] = 0;
        for (int i = before + 1 - resampler_margin; i <= before + resampler_margin; ++i) {
            out[n] += in[i] * windowed_sinc(i - position);
        }
    }
}

}  // namespace cellbench::phy
#endif
