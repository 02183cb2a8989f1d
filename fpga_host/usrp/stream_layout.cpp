#include "fpga_host/usrp/stream_layout.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "phy/wideband/carrier.hpp"

namespace cellbench::radio {
namespace {

constexpr double usable_share = 0.8;  // UHD's manual advises against the outer fifth
constexpr double raster_hz = phy::carrier_raster_hz;
constexpr double clearance_hz = gsm_channel_hz - 1;
constexpr int preferred_spacing = 3;
constexpr int least_spacing = 2;

constexpr double highest_peak = 0.8;  // leaves room for the overshoot of the radio's filters
constexpr double default_gain_share = 0.8;
constexpr double handset_power_dbm = 33;
constexpr double receive_headroom_db = 6;
constexpr double least_isolation_db = 30;

// Without a setting the LO lies just outside the stream, which takes its leakage and all images with it.
double lo_offset_for(const UsrpSettings& usrp, const Clocking& clocking) {
    constexpr double beyond_edge = 0.6;
    const double room = (clocking.master_clock - clocking.sample_rate()) / 2;
    return usrp.lo_offset_hz.value_or(std::min(beyond_edge * clocking.sample_rate(), room));
}

// One attempt to place the carriers around a centre.
class Placement {
public:
    Placement(Band band, double centre_hz, double reach_hz, double lo_offset_hz)
        : band_(band), centre_hz_(centre_hz), reach_hz_(reach_hz), lo_hz_(centre_hz + lo_offset_hz) {}

    bool place(std::vector<Carrier>& carriers, int spacing) {
        for (const Carrier& carrier : carriers) {
            if (carrier.arfcn && !take(*carrier.arfcn, least_spacing)) {
                return false;
            }
        }
        std::vector<int> arfcns = arfcns_of(band_);
        std::stable_sort(arfcns.begin(), arfcns.end(), [&](int a, int b) { return distance(a) < distance(b); });
        auto next = arfcns.begin();
        for (Carrier& carrier : carriers) {
            if (!carrier.arfcn) {
                next = std::find_if(next, arfcns.end(), [&](int arfcn) { return take(arfcn, spacing); });
                if (next == arfcns.end()) {
                    return false;
                }
                carrier.arfcn = *next;
            }
        }
        return true;
    }

private:
    double distance(int arfcn) const { return std::abs(downlink_hz(band_, arfcn) - centre_hz_); }

    bool take(int arfcn, int spacing) {
        const double hz = downlink_hz(band_, arfcn);
        const bool clear = std::all_of(taken_.begin(), taken_.end(), [&](double other) {
            return std::abs(hz - other) >= spacing * clearance_hz && std::abs(2 * lo_hz_ - hz - other) >= clearance_hz;
        });
        if (!clear || distance(arfcn) > reach_hz_ || std::abs(hz - lo_hz_) < clearance_hz) {
            return false;
        }
        taken_.push_back(hz);
        return true;
    }

    Band band_;
    double centre_hz_;
    double reach_hz_;
    double lo_hz_;
    std::vector<double> taken_;
};

// Between the ARFCNs that the user fixed, or else in the middle of the band.
double preferred_centre(const StreamPlan& plan) {
    std::vector<double> fixed;
    for (const Carrier& carrier : plan.carriers) {
        if (carrier.arfcn) {
            fixed.push_back(downlink_hz(*plan.band, *carrier.arfcn));
        }
    }
    if (fixed.empty()) {
        const std::vector<int> arfcns = arfcns_of(*plan.band);
        return downlink_hz(*plan.band, arfcns[arfcns.size() / 2]);
    }
    const auto [lowest, highest] = std::minmax_element(fixed.begin(), fixed.end());
    return std::round((*lowest + *highest) / 2 / raster_hz) * raster_hz;
}

bool place_carriers(StreamPlan& plan, StreamLayout& layout, int spacing) {
    const double rate = std::min(layout.clocking.sample_rate(), layout.factor * plan.sample_rate);
    const double reach_hz = (usable_share * rate - gsm_symbol_rate) / 2;
    const double preferred = preferred_centre(plan);
    for (int step = 0; step * raster_hz <= reach_hz; step = step > 0 ? -step : 1 - step) {
        std::vector<Carrier> carriers = plan.carriers;
        layout.downlink_centre_hz = preferred + step * raster_hz;
        if (Placement(*plan.band, layout.downlink_centre_hz, reach_hz, layout.lo_offset_hz).place(carriers, spacing)) {
            plan.carriers = carriers;
            assign_arfcns(plan, spacing);
            return true;
        }
    }
    return false;
}

void check_fixed_arfcns(const RadioSettings& settings, const StreamPlan& plan) {
    StreamPlan fixed = plan;
    std::erase_if(fixed.carriers, [](const Carrier& carrier) { return !carrier.arfcn; });
    assign_arfcns(fixed, least_spacing);
    for (auto a = fixed.carriers.begin(); a != fixed.carriers.end(); ++a) {
        for (auto b = a + 1; b != fixed.carriers.end(); ++b) {
            if (std::abs(a->downlink_hz - b->downlink_hz) < least_spacing * clearance_hz) {
                throw InputError(settings.where, fmt::format("cells on ARFCNs {} and {} would drown each other; leave "
                                                             "a channel free between them",
                                                             *a->arfcn, *b->arfcn));
            }
        }
    }
}

std::vector<StreamLayout> possible_rates(const RadioSettings& settings, const StreamPlan& plan) {
    constexpr double rate_tolerance = 0.05;  // lets a fixed clock's 4.17 MHz name the 4.33 MHz stream
    const UsrpSettings& usrp = settings.usrp;
    const bool pinned = usrp.sample_rate && plan.band;
    std::vector<StreamLayout> layouts;
    for (const int factor : phy::wideband_factors) {
        const double rate = factor * plan.sample_rate;
        const std::optional<Clocking> clocking = choose_clocking(profile_named(usrp.profile), rate);
        if (clocking && clocking->sample_rate() <= usrp.max_sample_rate * 1.001 &&
            (!pinned || std::abs(*usrp.sample_rate / rate - 1) < rate_tolerance)) {
            layouts.push_back(
                {.factor = factor, .clocking = *clocking, .lo_offset_hz = lo_offset_for(usrp, *clocking)});
        }
    }
    if (layouts.empty()) {
        throw InputError(
            settings.where,
            fmt::format("the {} has no sample rate for this stream within sample_rate, max_sample_rate and "
                        "its link; GSM takes 1.083, 2.167, 4.333, 6.5 or 13 MHz, and W-CDMA 7.68 MHz",
                        usrp.profile));
    }
    return layouts;
}

StreamLayout completed(const RadioSettings& settings, StreamLayout layout, const StreamPlan& plan) {
    if (layout.analogue_bandwidth_hz() > layout.clocking.master_clock + 1) {
        throw InputError(settings.where, fmt::format("an lo_offset of {:g} MHz is beyond the reach of a {:g} MHz clock",
                                                     layout.lo_offset_hz / 1e6, layout.clocking.master_clock / 1e6));
    }
    const Carrier& first = plan.carriers.front();
    layout.uplink_centre_hz = layout.downlink_centre_hz + first.uplink_hz - first.downlink_hz;
    for (const Carrier& carrier : plan.carriers) {
        layout.offsets_hz.push_back(std::round(carrier.downlink_hz - layout.downlink_centre_hz));
    }
    return layout;
}

}  // namespace

StreamLayout lay_out_stream(const RadioSettings& settings, StreamPlan& plan) {
    std::vector<StreamLayout> layouts = possible_rates(settings, plan);
    if (!plan.band) {
        if (plan.carriers.size() != 1) {
            throw InputError("a stream holds only one carrier that is not GSM");
        }
        layouts.front().downlink_centre_hz = plan.carriers.front().downlink_hz;
        return completed(settings, layouts.front(), plan);
    }
    check_fixed_arfcns(settings, plan);
    for (const int spacing : {preferred_spacing, least_spacing}) {
        for (StreamLayout& layout : layouts) {
            if ((layout.factor > 1 || plan.carriers.size() == 1) && place_carriers(plan, layout, spacing)) {
                return completed(settings, layout, plan);
            }
        }
    }
    const double widest = layouts.back().clocking.sample_rate();
    throw InputError(
        settings.where,
        fmt::format("{} cells do not fit in the {:.2f} MHz that a stream of {:.2f} MHz can use, clear of the "
                    "LO and of each other's images; allow a higher sample rate, or leave out lo_offset "
                    "and fixed ARFCNs",
                    plan.carriers.size(), usable_share * widest / 1e6, widest / 1e6));
}

double loop_delay_samples(const UsrpSettings& usrp, double sample_rate) {
    if (usrp.loop_delay_us) {
        return *usrp.loop_delay_us * 1e-6 * sample_rate;
    }
    return usrp.loop_delay_samples.value_or(profile_named(usrp.profile).loop_delay_samples(sample_rate));
}

Gains choose_gains(const RadioSettings& settings, const StreamPlan& plan) {
    const UsrpSettings& usrp = settings.usrp;
    const Profile& profile = profile_named(usrp.profile);
    const Carrier& carrier = plan.carriers.front();
    const double input_dbm = handset_power_dbm - usrp.uplink_loss_db;
    if (input_dbm > profile.max_input_dbm) {
        throw InputError(
            settings.where,
            fmt::format("with an uplink_loss of {:g} dB a handset's {:g} dBm can destroy the receiver; put "
                        "at least {:g} dB in that path",
                        usrp.uplink_loss_db, handset_power_dbm, handset_power_dbm - profile.max_input_dbm));
    }
    const double needed = 20 * std::log10(peak_of(plan, transmit_scale(usrp, carrier.downlink_hz, 0)) / highest_peak);
    const double tx_db = std::max(0.0, std::ceil(needed / profile.gain_step_db) * profile.gain_step_db);
    const double cap = usrp.max_tx_gain_db.value_or(std::round(default_gain_share * profile.max_tx_gain_db));
    if (tx_db > cap) {
        throw InputError(
            settings.where,
            fmt::format("{:g} dBm at the handset needs a transmit gain of {:g} dB, above the cap of {:g} dB; "
                        "lower the level or downlink_loss, or raise max_tx_gain (at most {:g} dB)",
                        plan.max_level_dbm, tx_db, cap, profile.max_tx_gain_db));
    }
    // A loopback is faint, and the strongest thing heard then is what leaks across inside the radio.
    const double strongest_dbm =
        plan.loopback ? plan.max_level_dbm + usrp.downlink_loss_db - least_isolation_db : input_dbm;
    const double room =
        -20 * std::log10(receive_scale(usrp, carrier.uplink_hz, 0)) - strongest_dbm - receive_headroom_db;
    return {tx_db, usrp.rx_gain_db.value_or(std::clamp(std::floor(room), 0.0, profile.max_rx_gain_db))};
}

float transmit_scale(const UsrpSettings& usrp, double hz, double gain_db) {
    const double full_scale_dbm = usrp.tx_full_scale_dbm.value_or(profile_named(usrp.profile).tx_full_scale_at(hz));
    return amplitude_of_db(usrp.downlink_loss_db - full_scale_dbm - gain_db);
}

float receive_scale(const UsrpSettings& usrp, double hz, double gain_db) {
    return amplitude_of_db(gain_db - usrp.rx_full_scale_dbm.value_or(profile_named(usrp.profile).rx_full_scale_at(hz)));
}

double peak_of(const StreamPlan& plan, float transmit_scale) {
    return static_cast<double>(plan.carriers.size()) * amplitude_of_db(plan.max_level_dbm + plan.crest_db) *
           transmit_scale;
}

}  // namespace cellbench::radio
