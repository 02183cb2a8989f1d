#include "phy/channel/fading.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "common/random.hpp"
#include "phy/channel/frequency_shift.hpp"

namespace cellbench::phy {
namespace {

struct Echo {
    double delay_us;
    double level_db;
};

constexpr int echoes_per_profile = 6;

// TS 45.005 C.3, the first of each pair of six-tap settings, in the order of FadingProfile.
constexpr Echo profiles[][echoes_per_profile] = {
    {{0, -3}, {0.2, 0}, {0.5, -2}, {1.6, -6}, {2.3, -8}, {5.0, -10}},
    {{0, 0}, {0.1, -4}, {0.2, -8}, {0.3, -12}, {0.4, -16}, {0.5, -20}},
    {{0, 0}, {0.1, -1.5}, {0.3, -4.5}, {0.5, -7.5}, {15.0, -8.0}, {17.2, -17.7}},
};

// The first path of the rural area is mostly a direct ray (TS 45.005 C.2).
constexpr double direct_share = 0.91 / (0.91 + 0.41 / 2);
constexpr double direct_doppler = 0.7;

// A path is the sum of rays from all directions, which gives the classical Doppler spectrum.
constexpr int scattered_rays = 16;

// The gains are held for this many samples: at 250 km/h in the 900 MHz band they turn by 4 degrees meanwhile.
constexpr int hold_samples = 64;
constexpr int holds_per_run = 16;

constexpr double two_pi = 2 * std::numbers::pi;

}  // namespace

FadingChannel::FadingChannel(FadingProfile profile, double max_doppler_hz, std::uint64_t seed) {
    const auto& echoes = profiles[static_cast<int>(profile)];
    double total_power = 0;
    for (const Echo& echo : echoes) {
        total_power += power_of_db(echo.level_db);
    }
    Random random(seed);
    const auto ray = [&](double doppler_share, double power) {
        return Ray{doppler_share * max_doppler_hz / gsm_sample_rate,
                   Sample(std::polar(std::sqrt(power), random.uniform(0, two_pi)))};
    };
    for (const Echo& echo : echoes) {
        const double delay = echo.delay_us * 1e-6 * gsm_sample_rate;
        Path path{static_cast<int>(delay), FractionalDelay(delay - std::floor(delay)), {}};
        double power = power_of_db(echo.level_db) / total_power;
        if (profile == FadingProfile::rural_area && paths_.empty()) {
            path.rays.push_back(ray(direct_doppler, power * direct_share));
            power *= 1 - direct_share;
        }
        for (int sector = 0; sector < scattered_rays; ++sector) {
            const double direction = std::numbers::pi * (sector + random.uniform()) / scattered_rays;
            path.rays.push_back(ray(std::cos(direction), power / scattered_rays));
        }
        paths_.push_back(std::move(path));
    }
}

void FadingChannel::apply(SampleCount first, std::span<const Sample> in, std::span<Sample> out) const {
    std::fill(out.begin(), out.end(), Sample());
    while (!out.empty()) {
        const auto lead = static_cast<int>(first & (hold_samples - 1));
        const auto count = static_cast<int>(std::min<std::size_t>(out.size(), holds_per_run * hold_samples - lead));
        for (const Path& path : paths_) {
            add_path(path, first, in.first(count + 2 * margin), out.first(count));
        }
        first += count;
        in = in.subspan(count);
        out = out.subspan(count);
    }
}

void FadingChannel::add_path(const Path& path, SampleCount first, std::span<const Sample> in, std::span<Sample> out) {
    const auto lead = static_cast<int>(first & (hold_samples - 1));
    const SampleCount first_hold = (first - lead) / hold_samples;
    std::array<Sample, holds_per_run> ones;
    ones.fill(1);
    std::array<Sample, holds_per_run> gains{};
    for (const Ray& ray : path.rays) {
        add_shifted({ray.cycles_per_sample * hold_samples, ray.gain}, first_hold, ones, gains);
    }
    std::array<Sample, hold_samples> buffer;
    const auto count = static_cast<int>(out.size());
    for (int done = 0, hold = 0; done < count; ++hold) {
        const auto delayed = std::span(buffer).first(std::min(count, (hold + 1) * hold_samples - lead) - done);
        path.fraction.apply(in.subspan(done + margin - FractionalDelay::margin - path.whole_delay), delayed);
        add_shifted({0, gains[hold]}, 0, delayed, out.subspan(done));
        done += static_cast<int>(delayed.size());
    }
}

}  // namespace cellbench::phy
