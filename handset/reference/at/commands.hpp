#pragma once

#include <string>

#include "handset/reference/at/command_line.hpp"
#include "handset/reference/nas/mobile_station.hpp"

namespace cellbench::handset {

// TS 27.007 9.2; `syntax` is a plain ERROR.
enum class AtError { none = -2, syntax = -1, not_allowed = 3, not_supported = 4, no_sim = 10, parameters = 50 };

struct AtAnswer {
    std::string text;
    AtError error = AtError::none;
};

// What the port's own commands have set.
struct PortSettings {
    bool echo = true;
    int error_format = 0;
    int cs_reports = 0;
    int ps_reports = 0;
    int zone_reports = 0;
    int idle_functionality = 0;  // what +CFUN reports while the radio is off
};

// The commands of TS 27.007 that a test needs, and vendor commands for what that has none.
AtAnswer execute(const AtCommand& command, MobileStation& station, PortSettings& port);

// As in +CREG and +CGREG, without the leading mode.
std::string registration_text(const MobileStation& station, Domain domain, int mode);

// +CTZV or +CTZE.
std::string zone_report(const NetworkTime& time, int mode);

}  // namespace cellbench::handset
