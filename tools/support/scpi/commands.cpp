// The commands of docs/scpi.md.
#include <fmt/core.h>

#include <algorithm>
#include <climits>

#include "common/text.hpp"
#include "handset/reference/defects.hpp"
#include "scenarios/engine/catalogue.hpp"
#include "scenarios/engine/named_values.hpp"
#include "tools/support/scpi/instrument.hpp"
#include "tools/support/version.hpp"

namespace cellbench::tools::scpi {
namespace {

using handset::Action;
using station::CellSettings;

constexpr AirTime longest_wait = 24h;
constexpr AirTime usual_wait = 60s;
constexpr AirTime decihour = 6min;

const std::vector<std::string_view> technologies = {"GSM", "UMTS"};
const std::vector<std::string_view> codings = {"CS1", "CS2", "CS3", "CS4"};
const std::vector<std::string_view> registrations = {"DETached", "UPDated", "ATTached", "REJected"};

std::string flag(bool value) { return value ? "1" : "0"; }

std::optional<std::string> optional_text(const Statement& given, std::size_t position) {
    return given.has(position) ? std::optional(given.text(position)) : std::nullopt;
}

// The value goes into AT and shell commands, so it is rebuilt from what was understood of it.
std::string action_value(Action action, const Statement& given) {
    const bool takes_value = action == Action::set_mode || action == Action::select_network ||
                             action == Action::set_access_class || action == Action::set_attach_with_imsi ||
                             action == Action::set_eab || action == Action::set_edrx;
    if (takes_value != given.has(1)) {
        throw Error(takes_value ? Code::missing_parameter : Code::parameter_not_allowed,
                    fmt::format("{} takes {} value", name_of(action), takes_value ? "a" : "no"));
    }
    switch (action) {
        case Action::set_mode: return std::string(1, static_cast<char>('A' + given.choice(1, {"A", "B", "C"})));
        case Action::set_access_class: return std::to_string(given.integer(1, 0, 15));
        case Action::set_attach_with_imsi:
        case Action::set_eab: return flag(given.boolean(1));
        case Action::set_edrx: return same_name(given.text(1), "off") ? "" : std::to_string(given.integer(1, 0, 15));
        case Action::select_network:
            if (const auto network = parse_plmn(given.text(1))) {
                return to_string(*network);
            }
            throw Error(Code::illegal_value, "a network is written as in 001-01");
        default: return "";
    }
}

std::size_t index_among(const std::string& name, const std::vector<std::string_view>& names) {
    const auto found =
        std::find_if(names.begin(), names.end(), [&](std::string_view other) { return same_name(name, other); });
    if (found == names.end()) {
        throw Error(Code::illegal_value, name + suggestion(name, names));
    }
    return static_cast<std::size_t>(found - names.begin());
}

}  // namespace

void Instrument::add_common_commands() {
    using enum Command::Needs;
    add_query("*IDN?", "", nothing,
              [](const Statement&) { return fmt::format("cellbench,cellbench,0,{}", version()); });
    add_setting("*RST", "", interruption, [this](const Statement&) { clear_settings(); });
    add_setting("*CLS", "", nothing, [this](const Statement&) {
        completion_wanted_ = false;
        status_.clear();
    });
    add_setting("*OPC", "", nothing, [this](const Statement&) {
        completion_wanted_ = true;
        note_completion();
    });
    add_query("*OPC?", "", ended_run, [](const Statement&) { return "1"; });
    add_setting("*WAI", "", ended_run, [this](const Statement&) { note_completion(); });
    add_query("*ESR?", "", nothing, [this](const Statement&) {
        note_completion();
        return std::to_string(status_.take_events());
    });
    add_query("*STB?", "", nothing, [this](const Statement&) { return std::to_string(status_.status_byte()); });
    for (const auto& [setting, query, which] :
         {std::tuple{"*ESE", "*ESE?", Status::Mask::events}, {"*SRE", "*SRE?", Status::Mask::service}}) {
        add_setting(setting, "<mask>", nothing,
                    [this, mask = which](const Statement& given) { status_.set_mask(mask, given.integer(0, 0, 255)); });
        add_query(query, "", nothing,
                  [this, mask = which](const Statement&) { return std::to_string(status_.mask(mask)); });
    }
    add_query("SYSTem:ERRor[:NEXT]?", "", nothing, [this](const Statement&) { return status_.next_error(); });
    add_query("SYSTem:ERRor:COUNt?", "", nothing,
              [this](const Statement&) { return std::to_string(status_.error_count()); });
    add_query("SYSTem:VERSion?", "", nothing, [](const Statement&) { return "1999.0"; });
    add_query("SYSTem:HELP:HEADers?", "", nothing, [this](const Statement&) {
        std::vector<std::string> patterns;
        for (const Command& command : commands_) {
            patterns.push_back(as_string(command.pattern));
        }
        return joined(patterns, ",");
    });
    add_query("SYSTem:SIMulated?", "", nothing,
              [this](const Statement&) { return flag(rig_.radio.has_software_handset()); });
    add_query("OUTPut[:STATe]?", "", lock, [this](const Statement&) {
        bool on = runs_.running();
        for (int cell = 0; network_ && cell < network_->cells().count(); ++cell) {
            on = on || network_->cells().is_on(cell);
        }
        return flag(on);
    });

    const auto add_lab_setting = [this](std::string_view pattern, std::string_view parameter,
                                        const std::function<void(const Statement&, LabSetup&)>& set) {
        add_setting(pattern, parameter, idle_radio, [this, set](const Statement& given) {
            set(given, settings_.lab);
            network_.reset();
        });
    };
    add_lab_setting("CONFigure:CELLs", "<count>",
                    [](const Statement& given, LabSetup& lab) { lab.cells = given.integer(0, 1, station::max_cells); });
    add_lab_setting("CONFigure:RAT", "<GSM|UMTS>", [](const Statement& given, LabSetup& lab) {
        lab.rat = static_cast<Rat>(given.choice(0, technologies));
    });
    add_lab_setting("CONFigure:SEED", "<number>", [](const Statement& given, LabSetup& lab) {
        lab.seed = static_cast<std::uint64_t>(given.integer(0, 0, INT_MAX));
    });
    add_lab_setting("CONFigure:HANDset", "<name>", [this](const Statement& given, LabSetup& lab) {
        std::vector<std::string_view> names;
        for (const handset::ControlSettings& handset : rig_.handsets) {
            names.push_back(handset.name);
        }
        lab.handset = index_among(given.text(0), names);
    });
    add_query("CONFigure:CELLs?", "", lock, [this](const Statement&) { return std::to_string(settings_.lab.cells); });
    add_query("CONFigure:RAT?", "", lock,
              [this](const Statement&) { return short_form(technologies[static_cast<int>(settings_.lab.rat)]); });
    add_query("CONFigure:SEED?", "", lock, [this](const Statement&) { return std::to_string(settings_.lab.seed); });
    add_query("CONFigure:HANDset?", "", lock,
              [this](const Statement&) { return as_string(rig_.handsets[settings_.lab.handset].name); });
}

void Instrument::add_cell_setting(std::string_view pattern, std::string_view query_pattern, std::string_view parameters,
                                  const std::function<void(const Statement&, CellSettings&)>& set,
                                  const std::function<std::string(const CellSettings&)>& get) {
    add_setting(pattern, parameters, Command::Needs::network, [this, set](const Statement& given) {
        CellSettings settings = network_->cells().settings(cell_of(given));
        set(given, settings);
        network_->cells().configure(cell_of(given), settings);
    });
    add_query(query_pattern, "", Command::Needs::network,
              [this, get](const Statement& given) { return get(network_->cells().settings(cell_of(given))); });
}

void Instrument::add_cell_commands() {
    using enum Command::Needs;
    add_setting("CELL#[:STATe]", "<ON|OFF>", network,
                [this](const Statement& given) { network_->cells().switch_cell(cell_of(given), given.boolean(0)); });
    add_query("CELL#[:STATe]?", "", idle_radio, [this](const Statement& given) {
        const int cell = cell_of(given);
        return flag(network_ && network_->cells().is_on(cell));
    });
    add_setting("CELL#:LEVel", "<dBm>[,<ramp>]", network, [this](const Statement& given) {
        const double level = given.number(0, "dBm", station::lowest_level_dbm, rig_.station.max_level_dbm);
        network_->cells().set_level(cell_of(given), level, given.has(1) ? given.duration(1, 1h) : AirTime{});
    });
    add_query("CELL#:LEVel?", "", network, [this](const Statement& given) {
        return fmt::format("{:g}", network_->cells().level_dbm(cell_of(given)));
    });
    add_query("CELL#:CHANnel?", "", network, [this](const Statement& given) {
        return std::to_string(network_->cells().settings(cell_of(given)).arfcn);
    });
    add_query("CELL#:PAGE?", "<CS|PS>", network, [this](const Statement& given) {
        return flag(network_->page(cell_of(given), static_cast<Domain>(given.choice(0, {"CS", "PS"}))));
    });
    add_cell_setting(
        "CELL#:RAI", "CELL#:RAI?", "<area>",
        [](const Statement& given, CellSettings& cell) {
            const auto area = parse_rai(scenarios::literal_value(given.text(0), FieldKind::rai, {}));
            if (!area) {
                throw Error(Code::illegal_value, "a routing area is written as in 001-01-1-1 or RAI-1");
            }
            cell.rai = *area;
        },
        [](const CellSettings& cell) { return as_string(to_string(cell.rai)); });
    add_cell_setting(
        "CELL#:NMO", "CELL#:NMO?", "<1|2>",
        [](const Statement& given, CellSettings& cell) {
            cell.network_mode = static_cast<std::uint8_t>(given.integer(0, 1, 2));
        },
        [](const CellSettings& cell) { return std::to_string(cell.network_mode); });
    add_cell_setting(
        "CELL#:BSIC", "CELL#:BSIC?", "<0..63>",
        [](const Statement& given, CellSettings& cell) {
            cell.bsic = static_cast<std::uint8_t>(given.integer(0, 0, 63));
        },
        [](const CellSettings& cell) { return std::to_string(cell.bsic); });
    add_cell_setting(
        "CELL#:ATT", "CELL#:ATT?", "<ON|OFF>",
        [](const Statement& given, CellSettings& cell) { cell.att = given.boolean(0); },
        [](const CellSettings& cell) { return flag(cell.att); });
    add_cell_setting(
        "CELL#:BARRed", "CELL#:BARRed?", "<ON|OFF>",
        [](const Statement& given, CellSettings& cell) { cell.barred = given.boolean(0); },
        [](const CellSettings& cell) { return flag(cell.barred); });
    add_cell_setting(
        "CELL#:CODing", "CELL#:CODing?", "<CS1..CS4>",
        [](const Statement& given, CellSettings& cell) {
            cell.coding = static_cast<CodingScheme>(given.choice(0, codings));
        },
        [](const CellSettings& cell) { return short_form(codings[static_cast<int>(cell.coding)]); });
    add_cell_setting(
        "CELL#:T3212", "CELL#:T3212?", "<time>",
        [](const Statement& given, CellSettings& cell) {
            const AirTime time = given.duration(0, 255 * decihour);
            if (time % decihour != AirTime{}) {
                throw Error(Code::illegal_value, "T3212 is a multiple of 6 MIN");
            }
            cell.t3212_decihours = static_cast<std::uint8_t>(time / decihour);
        },
        [](const CellSettings& cell) { return fmt::format("{:.0f}", seconds_of(cell.t3212_decihours * decihour)); });

    add_setting("NETWork:REJect", "<cause|OFF>", network, [this](const Statement& given) {
        network_->reject_cause() = same_name(given.text(0), "off")
                                       ? std::nullopt
                                       : std::optional(static_cast<std::uint8_t>(given.integer(0, 0, 255)));
    });
    add_query("NETWork:REJect?", "", network, [this](const Statement&) {
        return network_->reject_cause() ? std::to_string(*network_->reject_cause()) : "OFF";
    });
    add_setting("AIR:WAIT", "<time>", network, [this](const Statement& given) {
        network_->wait_until([] { return false; }, given.duration(0, longest_wait));
    });
    add_query("AIR:FAULts?", "", network,
              [this](const Statement&) { return std::to_string(network_->radio_faults()); });
    add_query("AIR:STRangers?", "", network,
              [this](const Statement&) { return std::to_string(network_->bench().station().strangers()); });
    add_query("AIR:TIME?", "", network,
              [this](const Statement&) { return fmt::format("{:.3f}", seconds_of(network_->bench().now())); });
}

void Instrument::add_handset_commands() {
    using enum Command::Needs;
    const auto operate = [this](const Statement& given) {
        const auto action = static_cast<Action>(index_among(given.text(0), handset::action_names()));
        return as_string(network_->operate({action, action_value(action, given)}));
    };
    add_setting("HANDset:ACTion", "<action>[,<value>]", network, operate);
    add_query("HANDset:ACTion?", "<action>[,<value>]", network, operate);
    add_query("HANDset:STATe?", "", network, [this](const Statement&) {
        return short_form(registrations[static_cast<int>(network_->registration())]);
    });
    add_query("HANDset:WAIT?", "<state>[,<time>]", network, [this](const Statement& given) {
        const auto wanted = static_cast<ManualNetwork::Registration>(given.choice(0, registrations));
        return flag(network_->wait_for(wanted, given.has(1) ? given.duration(1, longest_wait) : usual_wait));
    });
    add_query("HANDset:CELL?", "", network,
              [this](const Statement&) { return std::to_string(network_->last_cell() + 1); });
    add_query("HANDset:MESSage:COUNt?", "<message>", network,
              [this](const Statement& given) { return std::to_string(network_->heard(given.text(0)).count); });
    add_query("HANDset:MESSage:FIELd?", "<message>,<field>", network, [this](const Statement& given) {
        const ManualNetwork::Heard& heard = network_->heard(given.text(0));
        if (heard.count == 0) {
            throw Error(Code::no_data, "the handset has sent no " + given.text(0));
        }
        const auto& fields = heard.last.fields;
        const auto found = std::find_if(fields.begin(), fields.end(),
                                        [&](const auto& field) { return same_name(field.first, given.text(1)); });
        return as_string(found != fields.end() ? found->second : "");
    });
}

// A client's word is matched against the catalogue and never reaches the file system.
void Instrument::start_cases(const Statement& given) {
    CampaignRequest request{
        .rig = setup_.rig, .pics = setup_.pics, .seed = settings_.lab.seed, .faults = settings_.faults};
    for (const scenarios::Scenario& scenario : catalogue_) {
        if (same_name(given.text(0), "all") || scenarios::selects(given.text(0), scenario.id)) {
            request.cases.push_back(scenario.shipped ? scenario.id : scenario.file);
        }
    }
    if (request.cases.empty()) {
        throw Error(Code::illegal_value, given.text(0) + " selects no case of RUN:CATalog?");
    }
    const std::string name = runs_.fresh_name(optional_text(given, 1));
    network_.reset();
    runs_.start_cases(request, name);
}

void Instrument::add_run_commands() {
    using enum Command::Needs;
    add_query("RUN:CATalog?", "", nothing, [this](const Statement&) {
        std::vector<std::string> ids;
        for (const scenarios::Scenario& scenario : catalogue_) {
            ids.push_back(as_string(scenario.id));
        }
        return joined(ids, ",");
    });
    add_setting("RUN:FAULt", "<name|OFF>", lock, [this](const Statement& given) {
        const auto faults = same_name(given.text(0), "off") ? std::vector<std::string>{} : std::vector{given.text(0)};
        handset::check_faults(faults);
        settings_.faults = faults;
    });
    add_query("RUN:FAULt?", "", lock, [this](const Statement&) {
        return settings_.faults.empty() ? "OFF" : as_string(settings_.faults.front());
    });
    add_setting("RUN:CASE", "<id|ALL>[,<folder>]", idle_radio, [this](const Statement& given) { start_cases(given); });
    add_setting("RUN:MEASurement", "<part|ALL>[,<folder>]", idle_radio, [this](const Statement& given) {
        measure::LiveRequest request{.rig = setup_.rig,
                                     .pics = setup_.pics,
                                     .handset = rig_.handsets[settings_.lab.handset].name,
                                     .seed = settings_.lab.seed};
        if (!same_name(given.text(0), "all")) {
            const std::vector<std::string_view> parts(measure::live_part_names.begin(), measure::live_part_names.end());
            request.parts.emplace_back(parts[index_among(given.text(0), parts)]);
        }
        const std::string name = runs_.fresh_name(optional_text(given, 1));
        network_.reset();
        runs_.start_measurement(request, name);
    });
    add_query("RUN:STATe?", "", lock, [this](const Statement&) { return std::string(runs_.state()); });
    add_setting("ABORt", "", interruption, [this](const Statement&) { runs_.abort(); });
    add_query("FETCh:VERDict?", "", ended_run, [this](const Statement&) { return std::string(runs_.verdict()); });
    add_query("FETCh:FOLDer?", "", lock, [this](const Statement&) { return as_string(runs_.name()); });
    add_query("FETCh:RESult?", "[<pointer>]", ended_run,
              [this](const Statement& given) { return runs_.result(optional_text(given, 0).value_or("")); });
    add_query("FETCh:FILE?", "<file>[,<folder>]", ended_run, [this](const Statement& given) {
        const std::string content = runs_.file(given.has(1) ? given.text(1) : runs_.name(), given.text(0));
        const std::string size = std::to_string(content.size());
        return fmt::format("#{}{}{}", size.size(), size, content);
    });
}

}  // namespace cellbench::tools::scpi
