#include "phy/measure/ideal_trajectory.hpp"

#include <cmath>
#include <numbers>

#include "phy/modem/formula.hpp"

namespace cellbench::phy {
namespace {

constexpr int reach = IdealTrajectory::reach;
constexpr int points_per_symbol = 128;
constexpr auto quarter_turn = static_cast<float>(std::numbers::pi / 2);

// The phase that the four nearest symbols have added by a point between the middle two, and its rate for each symbol.
struct PulsePoint {
    float phase[2 * reach];
    float rate[2 * reach];
};

const std::array<PulsePoint, points_per_symbol>& pulse_points() {
    static const auto points = [] {
        // Where zeros follow ones, one modulating value alone differs from those of ones throughout.
        const auto pulse = [](double t) {
            constexpr std::array<std::uint8_t, 16> zeros{};
            return (formula_phase({}, t) - formula_phase(zeros, t)) / 2;
        };
        std::array<PulsePoint, points_per_symbol> table{};
        for (int point = 0; point < points_per_symbol; ++point) {
            for (int i = 0; i < 2 * reach; ++i) {
                constexpr double step = 1.0 / points_per_symbol;
                const double t = point * step + reach - 1 - i;
                table[point].phase[i] = static_cast<float>(pulse(t));
                table[point].rate[i] = static_cast<float>((pulse(t + step) - pulse(t)) / step);
            }
        }
        return table;
    }();
    return points;
}

}  // namespace

IdealTrajectory::IdealTrajectory(std::span<const std::uint8_t> bits) {
    const auto bit = [bits](int i) { return i >= 0 && i < std::ssize(bits) ? bits[i] : 1; };
    int sum = 0;
    for (int i = -outside; i < burst_bits + outside; ++i) {
        const int value = 1 - 2 * (bit(i) ^ bit(i - 1));
        values_[outside + i] = static_cast<float>(value);
        finished_[outside + i] = static_cast<float>(sum);
        sum += value;
    }
}

void IdealTrajectory::set_outer_value(int symbol, float value) {
    const float change = value - values_[outside + symbol];
    values_[outside + symbol] = value;
    for (int i = 0; symbol <= 0 && i <= outside + symbol; ++i) {
        finished_[i] -= change;
    }
}

void IdealTrajectory::sample(double first, double step, std::span<float> phases, std::span<float> rates) const {
    const bool four_a_symbol = std::abs(4 * step - 1) < 1e-6;
    const auto& points = pulse_points();
    for (std::size_t n = four_a_symbol ? sample_by_fours(first, phases, rates) : 0; n < phases.size(); ++n) {
        const double place = (first + static_cast<double>(n) * step + outside + 1 - reach) * points_per_symbol;
        const auto whole = static_cast<unsigned>(place);
        const unsigned symbol = whole / points_per_symbol;
        const PulsePoint& point = points[whole % points_per_symbol];
        float phase = 0;
        float rate = 0;
#pragma GCC unroll 4
        for (int i = 0; i < 2 * reach; ++i) {
            phase += values_[symbol + i] * point.phase[i];
            rate += values_[symbol + i] * point.rate[i];
        }
        const auto beyond = static_cast<float>(place - whole) / points_per_symbol;
        phases[n] = finished_[symbol] * quarter_turn + phase + rate * beyond;
        rates[n] = rate;
    }
}

// Every symbol then has its samples at the same four points of the pulse, which make one vector. Gives how many
// samples it has done.
std::size_t IdealTrajectory::sample_by_fours(double first, std::span<float> phases, std::span<float> rates) const {
    constexpr int lanes = 4;
    constexpr int taps = 2 * reach + 1;
    const double place = (first + outside + 1 - reach) * points_per_symbol;
    const auto whole = static_cast<unsigned>(place);
    const auto beyond = static_cast<float>(place - whole) / points_per_symbol;
    float phase_weights[taps][lanes] = {};
    float rate_weights[taps][lanes] = {};
    for (unsigned lane = 0; lane < lanes; ++lane) {
        const unsigned point_index = whole % points_per_symbol + lane * points_per_symbol / lanes;
        const unsigned later = point_index / points_per_symbol;
        const PulsePoint& point = pulse_points()[point_index % points_per_symbol];
        phase_weights[0][lane] = quarter_turn;
        for (int i = 0; i < 2 * reach; ++i) {
            phase_weights[later + i][lane] = point.phase[i] + point.rate[i] * beyond;
            rate_weights[later + i][lane] = point.rate[i];
        }
    }
    std::size_t n = 0;
    for (std::size_t symbol = whole / points_per_symbol; n + lanes <= phases.size(); n += lanes, ++symbol) {
#pragma omp simd
        for (int lane = 0; lane < lanes; ++lane) {
            float phase = 0;
            float rate = 0;
#pragma GCC unroll 5
            for (int i = 0; i < taps; ++i) {
                phase += values_[symbol + i] * phase_weights[i][lane];
                rate += values_[symbol + i] * rate_weights[i][lane];
            }
            phases[n + lane] = finished_[symbol] * quarter_turn + phase;
            rates[n + lane] = rate;
        }
    }
    return n;
}

}  // namespace cellbench::phy
