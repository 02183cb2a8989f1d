#include "fpga_host/radio_settings.hpp"

#include <fmt/core.h>

#include "common/document.hpp"
#include "common/text.hpp"
#include "fpga_host/real_time.hpp"
#include "fpga_host/usrp/device_arguments.hpp"
#include "fpga_host/usrp/profile.hpp"

namespace cellbench::radio {
namespace {

constexpr AirTime most_loop_delay = 2ms;
constexpr int pipeline_threads = 3;
constexpr double most_ppm = 25;

template <typename Value>
void read_quantity(const Node& map, std::string_view key, std::string_view unit, double least, double most,
                   Value& value) {
    if (const Node* node = map.find(key)) {
        value = node->quantity(unit, least, most);
    }
}

template <typename Value>
void read_frequency(const Node& map, std::string_view key, double least, double most, Value& value) {
    if (const Node* node = map.find(key)) {
        const double hz = node->frequency_hz();
        if (hz < least || hz > most) {
            node->fail(fmt::format("{} must be from {:g} kHz to {:g} kHz", key, least / 1e3, most / 1e3));
        }
        value = hz;
    }
}

void read_flag(const Node& map, std::string_view key, bool& value) {
    if (const Node* node = map.find(key)) {
        value = node->boolean();
    }
}

double read_loop_delay_us(const Node& node) {
    if (node.duration() > most_loop_delay) {
        node.fail("a loop delay is at most 2 ms");
    }
    return seconds_of(node.duration()) * 1e6;
}

AirSettings read_air(const Node& node) {
    node.allow_keys(
        {"noise", "uplink_loss", "delay", "frequency_error", "downlink_block_loss", "uplink_block_loss", "idle_noise"});
    AirSettings air;
    read_quantity(node, "noise", "dBm", -200, 0, air.noise_dbm);
    read_quantity(node, "uplink_loss", "dB", 0, 200, air.uplink_loss_db);
    read_quantity(node, "delay", "symbols", 0, 40, air.delay_symbols);
    read_frequency(node, "frequency_error", -50e3, 50e3, air.frequency_error_hz);
    read_quantity(node, "downlink_block_loss", "%", 0, 100, air.downlink_block_loss);
    read_quantity(node, "uplink_block_loss", "%", 0, 100, air.uplink_block_loss);
    air.downlink_block_loss /= 100;
    air.uplink_block_loss /= 100;
    read_flag(node, "idle_noise", air.idle_noise);
    return air;
}

InjectedFault read_fault(const Node& node) {
    node.allow_keys({"kind", "at"});
    std::vector<std::string_view> names;
    for (int kind = 0; kind < fault_kinds; ++kind) {
        names.push_back(name_of(static_cast<FaultKind>(kind)));
    }
    return {static_cast<FaultKind>(node.at("kind").choice(names)), node.at("at").duration()};
}

SimulationSettings read_simulation(const Node& node) {
    node.allow_keys(
        {"paced", "clock_error", "loop_delay", "connected", "reference_connected", "usb", "loopback", "faults"});
    SimulationSettings simulation;
    read_flag(node, "paced", simulation.paced);
    read_quantity(node, "clock_error", "ppm", -most_ppm, most_ppm, simulation.clock_error_ppm);
    if (const Node* delay = node.find("loop_delay")) {
        simulation.loop_delay_us = read_loop_delay_us(*delay);
    }
    read_flag(node, "reference_connected", simulation.reference_connected);
    read_flag(node, "connected", simulation.connected);
    if (const Node* usb = node.find("usb")) {
        simulation.usb_version = static_cast<int>(usb->integer(2, 3));
    }
    read_flag(node, "loopback", simulation.loopback);
    if (const Node* faults = node.find("faults")) {
        for (const Node& fault : faults->items()) {
            simulation.faults.push_back(read_fault(fault));
        }
    }
    return simulation;
}

const Profile& read_profile(const Node& node) {
    std::vector<std::string_view> names;
    for (const Profile& profile : profiles()) {
        names.push_back(profile.name);
    }
    return profiles()[node.choice(names)];
}

void read_levels(const Node& node, const Profile& profile, UsrpSettings& usrp) {
    read_quantity(node, "downlink_loss", "dB", 0, 150, usrp.downlink_loss_db);
    read_quantity(node, "uplink_loss", "dB", 0, 150, usrp.uplink_loss_db);
    read_quantity(node, "max_tx_gain", "dB", 0, profile.max_tx_gain_db, usrp.max_tx_gain_db);
    read_quantity(node, "rx_gain", "dB", 0, profile.max_rx_gain_db, usrp.rx_gain_db);
    read_quantity(node, "tx_full_scale", "dBm", -120, 40, usrp.tx_full_scale_dbm);
    read_quantity(node, "rx_full_scale", "dBm", -80, 60, usrp.rx_full_scale_dbm);
}

UsrpSettings read_usrp(const Node& node, RadioType type) {
    UsrpSettings usrp;
    if (type == RadioType::usrp) {
        usrp.device = node.at("device").text();
        for (const char* required : {"profile", "downlink_loss", "uplink_loss"}) {
            node.at(required);
        }
    }
    const Profile& profile = node.find("profile") != nullptr ? read_profile(node.at("profile")) : profile_named("b210");
    usrp.profile = profile.name;
    if (const Node* clock = node.find("clock")) {
        usrp.clock = static_cast<ClockSource>(clock->choice({"internal", "external", "gpsdo"}));
    }
    read_quantity(node, "clock_error", "ppm", -most_ppm, most_ppm, usrp.ppm);
    read_frequency(node, "lo_offset", -15e6, 15e6, usrp.lo_offset_hz);
    read_frequency(node, "sample_rate", 1e6, 13.1e6, usrp.sample_rate);
    read_frequency(node, "max_sample_rate", 1e6, 62e6, usrp.max_sample_rate);
    if (const Node* delay = node.find("loop_delay")) {
        if (folded(delay->text()).ends_with("samples")) {
            usrp.loop_delay_samples = delay->quantity("samples", 0, 2000);
        } else {
            usrp.loop_delay_us = read_loop_delay_us(*delay);
        }
    }
    read_levels(node, profile, usrp);
    return usrp;
}

std::vector<std::string_view> keys_of(RadioType type) {
    if (type == RadioType::virtual_air) {
        return {"type", "lead", "air"};
    }
    if (type == RadioType::trx) {
        return {"type", "lead", "port", "cpus"};
    }
    std::vector<std::string_view> keys = {"type",        "lead",          "profile",       "clock",
                                          "clock_error", "lo_offset",     "sample_rate",   "max_sample_rate",
                                          "loop_delay",  "downlink_loss", "uplink_loss",   "max_tx_gain",
                                          "rx_gain",     "tx_full_scale", "rx_full_scale", "cpus"};
    keys.emplace_back(type == RadioType::usrp ? "device" : "simulation");
    if (type == RadioType::simulated_usrp) {
        keys.emplace_back("air");
    }
    return keys;
}

void read_threading(const Node& node, RadioSettings& settings) {
    if (const Node* lead = node.find("lead")) {
        settings.lead = lead->duration();
        if (settings.lead < least_lead || settings.lead > most_lead) {
            lead->fail("the lead must be from 3 ms to 100 ms");
        }
    }
    if (const Node* cpus = node.find("cpus")) {
        for (const Node& cpu : cpus->items()) {
            settings.cpus.push_back(static_cast<int>(cpu.integer(0, 1023)));
        }
        if (settings.cpus.size() != pipeline_threads) {
            cpus->fail("give three CPUs: for the receive, protocol and transmit threads");
        }
    }
}

}  // namespace

RadioSettings read_radio_settings(const Node& rig) {
    RadioSettings settings;
    settings.where = rig.where();
    read_flag(rig, "shielded", settings.shielded);
    const Node* node = rig.find("radio");
    if (node == nullptr) {
        return settings;
    }
    settings.where = node->where();
    settings.type = static_cast<RadioType>(node->at("type").choice({"virtual", "usrp", "simulated_usrp", "trx"}));
    node->allow_keys(keys_of(settings.type));
    read_threading(*node, settings);
    if (const Node* air = node->find("air")) {
        settings.air = read_air(*air);
        if (settings.type == RadioType::simulated_usrp && air->find("uplink_loss") != nullptr) {
            air->at("uplink_loss").fail("with a simulated USRP, uplink_loss belongs directly under radio");
        }
    }
    if (const Node* port = node->find("port")) {
        settings.trx_port = static_cast<std::uint16_t>(port->integer(1024, 65400));
    }
    if (is_usrp(settings)) {
        settings.usrp = read_usrp(*node, settings.type);
    }
    if (settings.type == RadioType::usrp) {
        checked_device_arguments(settings);
    }
    if (const Node* simulation = node->find("simulation")) {
        settings.simulation = read_simulation(*simulation);
    }
    return settings;
}

}  // namespace cellbench::radio
