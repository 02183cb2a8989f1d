#include "fpga_host/radio.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/errors.hpp"

namespace cellbench::radio {

FrameCount StreamPlan::frames_in(AirTime time) const {
    constexpr double rounding_allowance = 1e-6;
    return static_cast<FrameCount>(std::ceil(seconds_of(time) * sample_rate / frame_samples - rounding_allowance));
}

float StreamPlan::noise_power(double level_dbm) const {
    return static_cast<float>(power_of_db(level_dbm) * sample_rate / gsm_channel_hz);
}

std::string_view name_of(FaultKind kind) {
    constexpr std::string_view names[fault_kinds] = {"underflow", "late", "overflow", "short_send", "timeout", "lost"};
    return names[static_cast<int>(kind)];
}

void assign_arfcns(StreamPlan& plan, int spacing) {
    if (!plan.band) {
        return;
    }
    const Band band = *plan.band;
    const auto is_free = [&](int arfcn) {
        return std::none_of(plan.carriers.begin(), plan.carriers.end(), [&](const Carrier& other) {
            return other.arfcn && std::abs(*other.arfcn - arfcn) < spacing;
        });
    };
    const std::vector<int> arfcns = arfcns_of(band);
    const auto middle = arfcns.begin() + std::ssize(arfcns) / 2;
    for (Carrier& carrier : plan.carriers) {
        if (!carrier.arfcn) {
            const auto found = std::find_if(middle, arfcns.end(), is_free);
            if (found == arfcns.end()) {
                throw InputError(fmt::format("band {} has no room for {} cells", name_of(band), plan.carriers.size()));
            }
            carrier.arfcn = *found;
        }
        if (!in_band(band, *carrier.arfcn)) {
            throw InputError(fmt::format("ARFCN {} is not in band {}", *carrier.arfcn, name_of(band)));
        }
        carrier.downlink_hz = downlink_hz(band, *carrier.arfcn);
        carrier.uplink_hz = plan.loopback ? carrier.downlink_hz : uplink_hz(band, *carrier.arfcn);
    }
}

}  // namespace cellbench::radio
