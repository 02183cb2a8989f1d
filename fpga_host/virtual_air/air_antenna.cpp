#include "fpga_host/virtual_air/air_antenna.hpp"

#include <algorithm>
#include <bit>

#include "common/random.hpp"
#include "phy/modem/receiver.hpp"

namespace cellbench::radio {
namespace {

constexpr int frames_per_fade = 4;
constexpr int shortest_measurement = 64;

// The share of blocks that lose three or all of their four bursts, if a fade begins in each frame with this chance.
// With two bursts left, the code often still holds.
double block_loss_of(double fade_chance) {
    constexpr int starts = 2 * frames_per_fade - 1;
    double share = 0;
    for (unsigned pattern = 0; pattern < 1U << starts; ++pattern) {
        int lost_bursts = 0;
        for (int burst = 0; burst < frames_per_fade; ++burst) {
            lost_bursts += (pattern >> burst) % (1U << frames_per_fade) != 0 ? 1 : 0;
        }
        const int fades = std::popcount(pattern);
        share += lost_bursts > 2 ? std::pow(fade_chance, fades) * std::pow(1 - fade_chance, starts - fades) : 0;
    }
    return share;
}

double fade_chance_for(double block_loss) {
    if (block_loss <= 0 || block_loss >= 1) {
        return block_loss;
    }
    double chance = 0;
    for (int halvings = 1; halvings <= 20; ++halvings) {
        const double higher = chance + std::ldexp(1.0, -halvings);
        chance = block_loss_of(higher) <= block_loss ? higher : chance;
    }
    return chance;
}

}  // namespace

AirAntenna::AirAntenna(const AirSettings& air, const StreamPlan& plan, std::uint64_t seed)
    : plan_(plan),
      delay_(air.delay_symbols * (plan.sample_rate / gsm_symbol_rate)),
      oscillator_(1 - air.frequency_error_hz / plan.carriers.at(0).downlink_hz),
      noise_power_(plan.noise_power(air.noise_dbm)),
      noise_floor_(plan.band ? static_cast<float>(power_of_db(air.noise_dbm)) : noise_power_),
      noise_(seed),
      downlink_fades_{fade_chance_for(air.downlink_block_loss), Random(seed).next()},
      uplink_fades_{fade_chance_for(air.uplink_block_loss), ~downlink_fades_.seed} {}

bool AirAntenna::Fades::cover(FrameCount frame) const {
    for (FrameCount start = frame; chance > 0 && start > frame - frames_per_fade; --start) {
        if (Random(seed ^ Random(start).next()).chance(chance)) {
            return true;
        }
    }
    return false;
}

void AirAntenna::receive(double hz, SampleCount start, std::span<Sample> samples) {
    if (!audible(hz * oscillator_)) {
        noise_.fill(start, noise_power_, samples);
        return;
    }
    render(hz * oscillator_, start, samples);
    const SampleCount end = start + std::ssize(samples);
    for (SampleCount from = std::max<SampleCount>(start, 0); from < end && downlink_fades_.chance > 0;) {
        const FrameCount frame = from / plan_.frame_samples;
        const SampleCount to = std::min(end, (frame + 1) * plan_.frame_samples);
        if (downlink_fades_.cover(frame)) {
            std::fill_n(samples.begin() + (from - start), to - from, Sample());
        }
        from = to;
    }
    noise_.add(start, noise_power_, samples);
}

float AirAntenna::power(double hz, SampleCount start, int count) {
    if (!audible(hz * oscillator_)) {
        return noise_floor_;
    }
    measured_.resize(std::max(count, shortest_measurement));
    receive(hz, start + count - std::ssize(measured_), measured_);
    if (plan_.band) {
        return phy::channel_power(measured_);
    }
    float sum = 0;
    for (const Sample sample : measured_) {
        sum += sample.real() * sample.real() + sample.imag() * sample.imag();
    }
    return sum / static_cast<float>(measured_.size());
}

void AirAntenna::transmit(double hz, double start, std::span<const Sample> samples) {
    if (!uplink_fades_.cover(std::llround(start) / plan_.frame_samples)) {
        radiate(hz * oscillator_, start + delay_, samples);
    }
}

}  // namespace cellbench::radio
