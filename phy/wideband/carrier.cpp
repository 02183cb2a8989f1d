#include "phy/wideband/carrier.hpp"

#include <liquid/liquid.h>

#include <algorithm>
#include <numbers>
#include <stdexcept>

namespace cellbench::phy {
namespace {

constexpr double two_pi = 2 * std::numbers::pi;
constexpr int taps_per_phase = 2 * wideband_margin;

// Of a signal whose spectrum bounds that of GMSK: flat to a knee, then falling steadily.
double autocorrelation(double lag) {
    constexpr double knee_hz = 150e3;
    constexpr double fall_db_per_hz = 25 / 100e3;
    constexpr int points = 64;
    double sum = 0;
    for (int i = 0; i < points; ++i) {
        const double cycles_per_sample = 0.5 * i / (points - 1);
        const double fall_db = std::max(0.0, cycles_per_sample * gsm_sample_rate - knee_hz) * fall_db_per_hz;
        sum += power_of_db(-fall_db) * std::cos(two_pi * cycles_per_sample * lag);
    }
    return sum;
}

// The least-squares estimate of such a signal at `fraction` past sample 0, from samples 1 - margin to margin.
// It needs six taps where a windowed sinc, which knows nothing of the signal, needs eight. Mixing them from four shapes
// loses no rejection, and saves the combiner a fifth of its work.
std::array<double, taps_per_phase> interpolator(double fraction) {
    constexpr int count = 4;
    constexpr double outer = WidebandFilter::outer_share;
    constexpr double shapes[count][taps_per_phase] = {
        {0, 0, 1, 1, 0, 0}, {outer, 1, 0, 0, 1, outer}, {0, 0, 1, -1, 0, 0}, {0, 1, 0, 0, -1, 0}};
    const auto with_signal_at = [&](int shape, double place) {
        double sum = 0;
        for (int tap = 0; tap < taps_per_phase; ++tap) {
            sum += shapes[shape][tap] * autocorrelation(tap - place);
        }
        return sum;
    };
    std::array<double, count * count> among_shapes{};
    std::array<double, count> with_wanted{};
    for (int row = 0; row < count; ++row) {
        with_wanted[row] = with_signal_at(row, wideband_margin - 1 + fraction);
        for (int tap = 0; tap < taps_per_phase; ++tap) {
            const double with_sample = with_signal_at(row, tap);
            for (int column = 0; column < count; ++column) {
                among_shapes[row * count + column] += shapes[column][tap] * with_sample;
            }
        }
    }
    std::array<double, count> mixture{};
    matrix_linsolve(among_shapes.data(), count, with_wanted.data(), mixture.data(), nullptr);
    std::array<double, taps_per_phase> weights{};
    for (int shape = 0; shape < count; ++shape) {
        for (int tap = 0; tap < taps_per_phase; ++tap) {
            weights[tap] += mixture[shape] * shapes[shape][tap];
        }
    }
    return weights;
}

}  // namespace

WidebandFilter::WidebandFilter(int factor) : factor_(factor), taps_{1} {
    for (int phase = 1; phase < factor; ++phase) {
        const auto weights = interpolator(static_cast<double>(phase) / factor);
        for (int back = 0; back < wideband_margin; ++back) {
            taps_[back * factor + phase] = static_cast<float>(weights[wideband_margin - 1 - back]);
        }
    }
}

const WidebandFilter& WidebandFilter::of(int factor) {
    static const WidebandFilter filters[] = {WidebandFilter(1), WidebandFilter(2), WidebandFilter(4), WidebandFilter(6),
                                             WidebandFilter(12)};
    static_assert(std::size(filters) == wideband_factors.size());
    for (const WidebandFilter& filter : filters) {
        if (filter.factor_ == factor) {
            return filter;
        }
    }
    throw std::invalid_argument("a wideband stream has 1, 2, 4, 6 or 12 times a carrier's rate");
}

double WidebandFilter::gain_at(double hz) const {
    double sum = tap(0);
    for (int distance = 1; distance < wideband_margin * factor_; ++distance) {
        sum += 2 * tap(distance) * std::cos(two_pi * hz * distance / (factor_ * gsm_sample_rate));
    }
    return sum / factor_;
}

WidebandCarrier::WidebandCarrier(int factor, int offset_hz) : factor_(factor), offset_hz_(offset_hz) {
    const WidebandFilter& filter = WidebandFilter::of(factor);
    if (offset_hz % carrier_raster_hz != 0) {
        throw std::invalid_argument("a carrier's offset must be a multiple of 100 kHz");
    }
    for (int sample = 0; sample < factor * row_samples; ++sample) {
        const Sample phasor = phasor_at(sample);
        const int place = 2 * (sample % factor) * row_samples + sample / factor;
        phasors_[place] = {phasor.real(), phasor.real()};
        phasors_[place + row_samples] = {-phasor.imag(), phasor.imag()};
    }
    for (int distance = 0; distance < wideband_margin * factor; ++distance) {
        shifted_taps_[distance] = phasor_at(-distance) * (filter.tap(distance) / static_cast<float>(factor));
    }
}

Sample WidebandCarrier::phasor_at(int sample) const {
    return Sample(std::polar(1.0, two_pi * offset_hz_ * sample / (factor_ * gsm_sample_rate)));
}

}  // namespace cellbench::phy
