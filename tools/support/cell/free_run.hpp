#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/support/lab.hpp"
#include "tools/support/sheet/sheet.hpp"

namespace cellbench::tools {

struct FreeRunRequest {
    static constexpr AirTime endless = 24h * 365 * 10;

    Rig rig;
    scenarios::Pics pics;
    LabSetup setup;
    std::vector<double> levels_dbm;
    Plmn network;
    AirTime duration = endless;
    std::optional<std::string> iq_path;
    std::optional<std::string> pcap_path;
    bool switch_on = true;
    bool json = false;
};

struct FreeRunResult {
    Sheet totals;
    std::optional<std::string> failure;  // of the radio
};

// Keeps cells on the air that accept the test SIM, until the time is up or the user interrupts. The radio is closed
// when it returns.
FreeRunResult run_free(const FreeRunRequest& request);

}  // namespace cellbench::tools
