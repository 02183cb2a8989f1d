#include "tools/support/rig.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/shipped_files.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"
#include "handset/reference/defects.hpp"
#include "handset/reference/habits.hpp"
#include "phy/wcdma/carrier.hpp"
#include "scenarios/engine/named_values.hpp"

namespace cellbench::tools {
namespace {

void read_arfcns(const Node& list, station::StationPlan& plan) {
    for (const Node& item : list.items()) {
        const auto arfcn = static_cast<int>(item.integer(0, 1023));
        if (!in_band(plan.band, arfcn)) {
            item.fail(fmt::format("ARFCN {} is not in the {} band", arfcn, name_of(plan.band)));
        }
        if (std::find(plan.arfcns.begin(), plan.arfcns.end(), arfcn) != plan.arfcns.end()) {
            item.fail(fmt::format("ARFCN {} is given twice; each cell needs its own", arfcn));
        }
        plan.arfcns.emplace_back(arfcn);
    }
    if (plan.arfcns.size() > station::max_cells) {
        list.fail(fmt::format("there are at most {} cells", station::max_cells));
    }
}

station::StationPlan read_station_plan(const Node& file) {
    station::StationPlan plan{.arfcns = {}};
    if (const Node* band = file.find("band")) {
        const auto parsed = parse_band(band->text());
        if (!parsed) {
            band->fail(fmt::format("'band' takes 850, 900, 1800 or 1900, not '{}'", band->text()));
        }
        plan.band = *parsed;
    }
    if (const Node* arfcns = file.find("arfcns")) {
        read_arfcns(*arfcns, plan);
    }
    if (const Node* uarfcn = file.find("uarfcn")) {
        plan.uarfcn = static_cast<int>(uarfcn->integer(0, 16383));
        if (!phy::wcdma::carrier_of(*plan.uarfcn)) {
            uarfcn->fail(fmt::format("'uarfcn' takes {}, not {}", phy::wcdma::uarfcn_ranges(), *plan.uarfcn));
        }
    }
    if (const Node* level = file.find("max_level")) {
        plan.max_level_dbm = level->quantity("dBm", station::named_levels(Rat::gsm).serving, -15);
    }
    if (const Node* frame = file.find("first_frame")) {
        plan.first_frame = FrameNumber(frame->integer(0, FrameNumber::hyperframe - 1));
    }
    if (const Node* networks = file.find("networks")) {
        for (const Node& network : networks->items()) {
            plan.permitted_networks.push_back(scenarios::read_plmn(network));
        }
    }
    return plan;
}

std::vector<std::string> checked_names(const Node* list, void (*check)(std::span<const std::string>)) {
    std::vector<std::string> names;
    for (const Node& item : list != nullptr ? list->items() : std::vector<Node>{}) {
        names.push_back(item.text());
        try {
            check({&names.back(), 1});
        } catch (const InputError& error) {
            item.fail(error.what());
        }
    }
    return names;
}

handset::gsm::TransmitErrors read_transmit_errors(const Node& node) {
    node.allow_keys({"timing", "frequency", "phase_rms", "phase_peak", "ramp_early", "droop"});
    const auto read = [&](std::string_view key, std::string_view unit, double least, double most) {
        return node.find(key) != nullptr ? node.at(key).quantity(unit, least, most) : 0;
    };
    return {read("timing", "symbols", -8, 8), read("frequency", "Hz", -2000, 2000), read("phase_rms", "deg", 0, 30),
            read("phase_peak", "deg", 0, 90), read("ramp_early", "us", 0, 40),      read("droop", "dB", 0, 6)};
}

handset::HandsetSettings read_reference(const Node& node) {
    node.allow_keys({"habits", "faults", "random_delays", "transmit_errors", "imsi"});
    handset::HandsetSettings settings;
    settings.habits =
        checked_names(node.find("habits"), [](std::span<const std::string> names) { handset::Habits{names}; });
    settings.faults = checked_names(node.find("faults"), handset::check_faults);
    settings.random_delays = node.flag("random_delays");
    if (const Node* errors = node.find("transmit_errors")) {
        settings.transmit_errors = read_transmit_errors(*errors);
    }
    return settings;
}

std::vector<handset::ControlSettings> read_handsets(const Node& file, bool built_in) {
    const Node* one = file.find("handset");
    const Node* several = file.find("handsets");
    if (one != nullptr && several != nullptr) {
        several->fail("give 'handset' or 'handsets', not both");
    }
    if (several == nullptr) {
        return {handset::read_control_settings(one != nullptr ? *one : Node{}, built_in)};
    }
    std::vector<handset::ControlSettings> handsets;
    for (const Node& entry : several->items()) {
        const Node& name = entry.at("name");
        if (std::any_of(handsets.begin(), handsets.end(),
                        [&](const auto& other) { return same_name(other.name, name.text()); })) {
            name.fail(fmt::format("two handsets are called '{}'", name.text()));
        }
        handsets.push_back(handset::read_control_settings(entry, built_in));
    }
    if (handsets.empty()) {
        several->fail("the list of handsets is empty");
    }
    return handsets;
}

}  // namespace

bool Rig::real_time() const { return !radio.has_software_handset() || radio.simulation.paced; }

bool Rig::knows_loop_delay() const {
    return radio.usrp.loop_delay_us || radio.usrp.loop_delay_samples ||
           (radio.has_software_handset() && !radio.simulation.loop_delay_us);
}

Rig load_rig(const std::optional<std::string>& path_or_name) {
    Rig rig;
    Node file;
    if (path_or_name) {
        const std::string path = file_or_shipped(*path_or_name, "rigs");
        const std::string bytes = read_file(path, most_document_bytes);
        file = parse_document(bytes, path);
        rig.name = *path_or_name;
        rig.text = decode_text(bytes, path);
    }
    format_version(file, 1);
    file.allow_keys(rig_keys());
    rig.radio = radio::read_radio_settings(file);
    rig.station = read_station_plan(file);
    rig.station.cpus = rig.radio.cpus;
    rig.handsets = read_handsets(file, rig.radio.has_software_handset());
    if (const Node* reference = file.find("reference")) {
        if (!rig.radio.has_software_handset()) {
            reference->fail("this radio has no reference handset behind it");
        }
        rig.reference = read_reference(*reference);
        if (const Node* imsi = reference->find("imsi")) {
            rig.reference_imsi = scenarios::read_imsi(*imsi);
        }
    }
    return rig;
}

std::vector<std::string_view> rig_keys() {
    return {"format",    "shielded",    "radio",    "band",    "arfcns",   "uarfcn",
            "max_level", "first_frame", "networks", "handset", "handsets", "reference"};
}

}  // namespace cellbench::tools
