#pragma once

#include <string>
#include <vector>

#include "fpga_host/radio_settings.hpp"
#include "handset/control/control_settings.hpp"
#include "handset/reference/settings.hpp"
#include "station/cell_bank.hpp"

namespace cellbench::tools {

// A rig file: the radio, the band, and the handsets in the box.
struct Rig {
    std::string name = "virtual";
    std::string text;  // the file's, for the results to keep
    radio::RadioSettings radio;
    station::StationPlan station;  // with the ARFCNs that the file gives, which may be none
    std::vector<handset::ControlSettings> handsets;
    handset::HandsetSettings reference;  // what the file says of the reference handset; the PICS gives the rest
    std::optional<Imsi> reference_imsi;  // other than that of the PICS, it makes the reference handset a stranger

    // Whether the wall clock paces it.
    bool real_time() const;

    // A profile's loop delay is only typical of its kind of radio, though a simulated one has just that by default.
    bool knows_loop_delay() const;
};

// From a file, or a shipped rig by its name. Without either: the virtual air and the reference handset.
Rig load_rig(const std::optional<std::string>& path_or_name);

std::vector<std::string_view> rig_keys();

}  // namespace cellbench::tools
