#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "handset/reference/gsm/gsm_options.hpp"

namespace cellbench::handset {

// What some real phones do in LLC and above. None may change a verdict.
enum class Habit : std::uint8_t {
    activates_pdp_context,
    sends_sms,
    requests_cm_service,
    negotiates_xid,
    sends_null_frames,
    long_capabilities,
    repeats_requests,
    bare_p_tmsi_as_tlli,
    refuses_radio_priority_0,
    discards_stale_frames,
    shuns_network_mode_3,
};

class Habits {
public:
    // "all" names every habit. Throws InputError for an unknown name.
    explicit Habits(std::span<const std::string> names);

    bool has(Habit habit) const { return (upper_ >> static_cast<int>(habit) & 1) != 0; }
    const gsm::Habits& of_gsm_access() const { return lower_; }

private:
    unsigned upper_ = 0;
    gsm::Habits lower_;
};

}  // namespace cellbench::handset
