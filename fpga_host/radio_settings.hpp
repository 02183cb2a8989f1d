#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/errors.hpp"
#include "fpga_host/antenna.hpp"
#include "fpga_host/radio.hpp"

namespace cellbench {
class Node;
}

namespace cellbench::radio {

enum class RadioType : std::uint8_t { virtual_air, usrp, simulated_usrp, trx };
enum class ClockSource : std::uint8_t { internal, external, gpsdo };

// The path to a software handset: `radio.air` in the rig file.
struct AirSettings {
    double noise_dbm = -115;         // at each receiver, in the width of a GSM channel
    double uplink_loss_db = 90;      // on the virtual air; a simulated USRP has the rig's path loss
    double delay_symbols = 0;        // one way, in GSM symbols
    double frequency_error_hz = 0;   // of the downlink as the handset sees it; the uplink gets the opposite
    double downlink_block_loss = 0;  // the share of blocks that a fade wipes out
    double uplink_block_loss = 0;
    bool idle_noise = false;  // whether the station gets noise, rather than nothing, while no handset sends
};

// `radio` in the rig file, for a USRP.
struct UsrpSettings {
    std::string device;   // UHD's device arguments
    std::string profile;  // "b210"
    ClockSource clock = ClockSource::internal;
    std::optional<double> ppm;  // how fast the reference runs
    std::optional<double> lo_offset_hz;
    std::optional<double> loop_delay_us;
    std::optional<double> loop_delay_samples;
    std::optional<double> sample_rate;  // of the GSM stream; by default the lowest that holds the cells
    double max_sample_rate = 13e6;
    double downlink_loss_db = 30;  // from the radio's transmit port to the handset
    double uplink_loss_db = 60;    // from the handset to its receive port
    std::optional<double> max_tx_gain_db;
    std::optional<double> rx_gain_db;
    std::optional<double> tx_full_scale_dbm;  // calibration: the output for a full-scale signal at gain 0
    std::optional<double> rx_full_scale_dbm;  // and the input that gives full scale at gain 0
};

struct InjectedFault {
    FaultKind kind = FaultKind::underflow;
    AirTime at{};
};

// How the simulated USRP behaves: `radio.simulation`.
struct SimulationSettings {
    bool paced = false;  // by the wall clock
    double clock_error_ppm = 0;
    std::optional<double> loop_delay_us;  // by default that of the profile
    bool connected = true;
    bool reference_connected = true;
    int usb_version = 3;
    bool loopback = true;  // a cable from the transmitter to the receiver, heard only when both are tuned alike
    std::vector<InjectedFault> faults;
    std::string recording;  // where to save all that it radiates; set by commands, never by a rig file
};

struct RadioSettings {
    RadioType type = RadioType::virtual_air;
    bool shielded = false;
    AirTime lead = 20ms;
    std::vector<int> cpus;  // for the receive, protocol and transmit threads
    AirSettings air;
    UsrpSettings usrp;
    SimulationSettings simulation;
    std::uint16_t trx_port = 6700;  // the base port of a trx radio
    SourceLocation where;

    bool has_software_handset() const { return type == RadioType::virtual_air || type == RadioType::simulated_usrp; }

    // Uplink samples and levels are those at the station; adding this gives the handset's output.
    double uplink_loss_db() const { return type == RadioType::virtual_air ? air.uplink_loss_db : usrp.uplink_loss_db; }
    bool uplink_calibrated() const { return has_software_handset() || usrp.rx_full_scale_dbm.has_value(); }
};

inline bool is_usrp(const RadioSettings& settings) {
    return settings.type == RadioType::usrp || settings.type == RadioType::simulated_usrp;
}

// Reads the keys `radio` and `shielded` of a rig file. Both may be absent, which gives the virtual air.
RadioSettings read_radio_settings(const Node& rig);

// The handset may be null, and must outlive the radio. Throws InputError for a rig that may not transmit.
// Radio::configure() throws RigError for a radio that is not there.
std::unique_ptr<Radio> open_radio(const RadioSettings& settings, SoftwareHandset* handset, std::uint64_t seed);

}  // namespace cellbench::radio
