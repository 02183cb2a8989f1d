#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "fpga_host/radio_settings.hpp"

namespace uhd {
class device;
}

namespace cellbench::radio {

// Which device to open. Beyond this, the radio does not know whether the device is real.
struct UsrpAddress {
    std::string arguments;
    bool real_time = true;
    std::chrono::milliseconds lock_time{15000};  // how long a reference may take to lock
    std::function<void(uhd::device&, const StreamPlan&)> on_configured;
};

// The outcome of one check of a rig.
struct Finding {
    enum class Status : std::uint8_t { ok, warning, failed, skipped };

    Status status = Status::ok;
    std::string topic;
    std::string text;  // unless ok, it says how to mend it
};

// A USRP behind UHD's multi_usrp. configure() opens it.
std::unique_ptr<Radio> make_usrp_radio(const RadioSettings& settings, UsrpAddress address);

// Opens the rig's USRP, real or simulated, and sets it up for the plan without transmitting. Stops at a failure.
std::vector<Finding> examine_usrp(const RadioSettings& settings, StreamPlan plan);

// The address of the rig's USRP. The handset, which may be null, goes behind a simulated one.
UsrpAddress address_of_usrp(const RadioSettings& settings, SoftwareHandset* handset, std::uint64_t seed);

// Throws InputError unless the rig file says that nothing can radiate.
void require_shielding(const RadioSettings& settings);

}  // namespace cellbench::radio
