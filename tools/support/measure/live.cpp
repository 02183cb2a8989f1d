#include "tools/support/measure/live.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/text.hpp"
#include "scenarios/engine/preamble.hpp"
#include "scenarios/engine/verdict.hpp"
#include "tools/support/lab.hpp"
#include "tools/support/measure/live_parts.hpp"

namespace cellbench::tools::measure {
namespace {

constexpr std::array<void (*)(const LiveRun&), live_part_names.size()> part_functions = {
    measure_transmitter, time_reactions, sweep_timing_advance, step_downlink, measure_block_errors};

struct StopRequested {};

std::size_t index_among(std::span<const std::string_view> names, std::string_view name, std::string_view what) {
    const auto found = std::find_if(names.begin(), names.end(), [&](auto each) { return same_name(each, name); });
    if (found == names.end()) {
        throw InputError(fmt::format("there is no {} '{}'{}", what, printable(name), suggestion(name, names)));
    }
    return static_cast<std::size_t>(found - names.begin());
}

std::size_t handset_index(const Rig& rig, const std::optional<std::string>& name) {
    std::vector<std::string_view> names;
    for (const handset::ControlSettings& handset : rig.handsets) {
        names.push_back(handset.name);
    }
    return name ? index_among(names, *name, "handset") : 0;
}

// TS 45.005 4.1.1, for the middle levels.
double nominal_power_dbm(const station::CellSettings& cell) {
    const bool low_band = cell.band == Band::gsm850 || cell.band == Band::gsm900;
    return (low_band ? 43 : 30) - 2 * cell.handset_power_level;
}

phy::TransmitterAnalyser analyser_for(const Rig& rig) {
    const bool calibrated = rig.radio.uplink_calibrated();
    return {gsm_sample_rate, rig.station.band, calibrated ? std::optional(rig.radio.uplink_loss_db()) : std::nullopt};
}

}  // namespace

class LiveMeasurement::Implementation {
public:
    explicit Implementation(const LiveRequest& request)
        : request_(request),
          rig_(load_rig(request.rig)),
          handset_(handset_index(rig_, request.handset)),
          pics_(pics_for(rig_, handset_, request.pics)),
          results_{{.analyser = analyser_for(rig_),
                    .calibrated = rig_.radio.uplink_calibrated(),
                    .timing_known = true,
                    .timing_in_doubt = !rig_.knows_loop_delay()}} {
        choose_parts();
        check_impairments();
        if (rig_.radio.type == radio::RadioType::trx) {
            throw InputError(rig_.radio.where,
                             "a trx radio carries bits, not samples, so nothing can be measured on it");
        }
    }

    void run(const LiveControl& control) {
        try {
            Lab lab(rig_, pics_, {Rat::gsm, wants("reactions") ? 2 : 1, handset_, request_.seed});
            const scenarios::Bench::Watching watching(lab.bench(), [&] {
                air_time_ = lab.bench().now();
                if (control.should_stop()) {
                    throw StopRequested{};
                }
            });
            const EventLog::Subscription log(lab.station().log(), [this](const Event& event) { note(event); });
            describe(lab);
            lab.hold_other_handsets_off();
            run_parts(lab, control);
        } catch (const StopRequested&) {
            return;
        } catch (const Obstacle& obstacle) {
            results_.obstacles.push_back(obstacle.reason);
        } catch (const scenarios::CaseEnd& end) {
            results_.obstacles.push_back(end.reason);
        } catch (const RigError& error) {
            results_.obstacles.emplace_back(error.what());
        }
        ended_ = true;
    }

    Findings findings() const {
        Findings findings{{.title = "Measurements of a handset", .notes = warnings_}};
        add_facts(findings.sheet);
        add_live_results(results_, findings);
        if (!ended_) {
            findings.note_gap("Interrupted: these are the results so far.");
        }
        findings.conclude();
        return findings;
    }

private:
    // Unasked, the sweep is left out for a handset that cannot do it.
    void choose_parts() {
        for (const std::string& name : request_.parts) {
            parts_.push_back(index_among(live_part_names, name, "measurement"));
        }
        for (std::size_t part = 0; request_.parts.empty() && part < live_part_names.size(); ++part) {
            if (Session::has_circuits(pics_) || live_part_names[part] != "advance") {
                parts_.push_back(part);
            } else {
                warnings_.emplace_back("The timing advance sweep does not apply to a handset in mode C.");
            }
        }
        std::sort(parts_.begin(), parts_.end());
        parts_.erase(std::unique(parts_.begin(), parts_.end()), parts_.end());
    }

    bool wants(std::string_view name) const {
        return std::any_of(parts_.begin(), parts_.end(),
                           [&](std::size_t part) { return live_part_names[part] == name; });
    }

    void check_impairments() {
        constexpr double room_for_sweep_db = 20;
        if (!request_.fading.empty()) {
            request_.fading = fading_names[index_among(fading_names, request_.fading, "fading profile")];
        }
        if ((request_.noise_dbm || !request_.fading.empty()) && !wants("bler")) {
            throw InputError("noise and fading are only for the measurement 'bler'");
        }
        if (const double most = rig_.station.max_level_dbm - room_for_sweep_db; request_.noise_dbm > most) {
            throw InputError(fmt::format("the noise may be {:g} dBm at most, {:g} dB under the rig's max_level", most,
                                         room_for_sweep_db));
        }
    }

    void describe(Lab& lab) {
        const station::CellSettings& cell = lab.station().cells().settings(Session::cell);
        radio_ = lab.radio().description();
        arfcn_ = cell.arfcn;
        results_.transmitter.carrier_hz = uplink_hz(cell.band, cell.arfcn);
        // In packet transfer the power follows the downlink level instead.
        if (results_.transmitter.calibrated && Session::has_circuits(pics_)) {
            results_.transmitter.nominal_power_dbm = nominal_power_dbm(cell);
        }
        if (results_.transmitter.timing_in_doubt) {
            warn(
                "the rig file gives no loop_delay, so timing may be off and cannot fail; 'cellbench timing' measures "
                "it");
        }
        for (const std::string& warning : lab.warnings()) {
            warn(warning);
        }
    }

    void run_parts(Lab& lab, const LiveControl& control) {
        Session session(lab.bench(), pics_, rig_.radio.has_software_handset() ? 2 * rig_.radio.air.delay_symbols : 0);
        control.progress("bringing the handset up");
        session.prepare();
        session.switch_on_and_register();
        for (const std::size_t part : parts_) {
            const std::string_view name = live_part_names[part];
            const std::function<void(const std::string&)> progress = [&](const std::string& text) {
                control.progress(fmt::format("{}: {}", name, text));
            };
            try {
                part_functions[part]({session, request_, results_, progress});
            } catch (const Obstacle& obstacle) {
                results_.obstacles.push_back(fmt::format("{}: {}", name, obstacle.reason));
            }
            session.rest();
        }
        scenarios::run_postamble(lab.bench(), pics_);
    }

    void note(const Event& event) {
        if (std::holds_alternative<RadioFaultEvent>(event.what)) {
            ++results_.radio_faults;
        } else if (const auto* note = std::get_if<NoteEvent>(&event.what); note != nullptr && note->warning) {
            warn(note->text);
        }
    }

    void warn(const std::string& text) {
        const std::string warning = "Warning: " + text + ".";
        if (std::find(warnings_.begin(), warnings_.end(), warning) == warnings_.end()) {
            warnings_.push_back(warning);
        }
    }

    void add_facts(Sheet& sheet) const {
        const bool simulated = rig_.radio.has_software_handset();
        const bool levels_calibrated = simulated || rig_.radio.usrp.tx_full_scale_dbm.has_value();
        sheet.facts = {{{"rig", "Rig"}, rig_.name},
                       {{"radio", "Radio"}, radio_},
                       {{"handset", "Handset"}, rig_.handsets[handset_].name},
                       {{"simulated", "Simulated"}, simulated},
                       {{"pics"}, pics_.name},
                       {{"seed"}, std::to_string(request_.seed)},
                       {{"band", "Band"}, std::string(name_of(rig_.station.band))},
                       {{"arfcn", "ARFCN", 0}, arfcn_},
                       {{"air_seconds", "Air time, s", 0}, seconds_of(air_time_)},
                       {{"noise_dbm", "Noise added for BLER, dBm", 1}, request_.noise_dbm.value_or(NAN)},
                       {{"fading", "Fading for BLER"}, request_.fading.empty() ? Value() : Value(request_.fading)},
                       {{"level_calibrated"}, levels_calibrated}};
        if (!levels_calibrated && !results_.bler.empty()) {
            sheet.notes.emplace_back("Downlink levels are uncalibrated: the rig file gives no tx_full_scale.");
        }
    }

    LiveRequest request_;
    Rig rig_;
    std::size_t handset_;
    scenarios::Pics pics_;
    LiveResults results_;
    std::vector<std::size_t> parts_;
    std::vector<std::string> warnings_;
    std::string radio_;
    double arfcn_ = NAN;
    AirTime air_time_{};
    bool ended_ = false;
};

LiveMeasurement::LiveMeasurement(const LiveRequest& request)
    : implementation_(std::make_unique<Implementation>(request)) {}

LiveMeasurement::~LiveMeasurement() = default;

void LiveMeasurement::run(const LiveControl& control) { implementation_->run(control); }

Findings LiveMeasurement::findings() const { return implementation_->findings(); }

}  // namespace cellbench::tools::measure
