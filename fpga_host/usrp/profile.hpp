#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace cellbench::radio {

// What differs between the models of USRP.
struct Profile {
    std::string_view name;
    std::string_view uhd_type;
    bool usb = false;
    bool fixed_clock = false;           // if so, a device argument picks one of the clocks
    std::vector<double> master_clocks;  // in order of preference
    double max_sample_rate = 0;         // of the link to the host
    double max_tx_gain_db = 0;
    double max_rx_gain_db = 0;
    double gain_step_db = 0;
    double max_input_dbm = -15;

    // Typical levels for a full-scale signal at gain 0, below and above 1 GHz.
    double tx_full_scale_dbm[2] = {};
    double rx_full_scale_dbm[2] = {};

    // The loop delay is partly a fixed time and partly filters, which count samples.
    double fixed_delay_us = 0;
    double filter_delay_samples = 0;

    double tx_full_scale_at(double hz) const { return tx_full_scale_dbm[hz > 1e9 ? 1 : 0]; }
    double rx_full_scale_at(double hz) const { return rx_full_scale_dbm[hz > 1e9 ? 1 : 0]; }
    double loop_delay_samples(double sample_rate) const {
        return fixed_delay_us * 1e-6 * sample_rate + filter_delay_samples;
    }
};

std::span<const Profile> profiles();

// Throws InputError for an unknown name.
const Profile& profile_named(std::string_view name);

struct Clocking {
    double master_clock = 0;
    int divisor = 0;

    double sample_rate() const { return master_clock / divisor; }
};

// The wanted rate itself if the device has it; otherwise one near it, which needs the resampler.
std::optional<Clocking> choose_clocking(const Profile& profile, double wanted_rate);

}  // namespace cellbench::radio
