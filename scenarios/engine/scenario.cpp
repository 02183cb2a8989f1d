#include "scenarios/engine/scenario.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/shipped_files.hpp"
#include "common/text.hpp"
#include "scenarios/engine/named_values.hpp"
#include "station/cell_bank.hpp"
#include "station/watch/reaction_watch.hpp"

namespace cellbench::scenarios {
namespace {

constexpr std::size_t longest_id = 64;
constexpr std::size_t most_includes = 16;
constexpr std::size_t most_included_values = 100'000;
constexpr std::size_t most_parameters = 64;
constexpr std::size_t most_requirements = 256;
constexpr AirTime decihour = 6min;

// An id becomes part of file names.
std::string read_id(const Node& node) {
    constexpr std::string_view allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-";
    const std::string& id = node.text();
    if (id.empty() || id.size() > longest_id || id.find_first_not_of(allowed) != id.npos ||
        id.find_first_of("._-") == 0) {
        node.fail(fmt::format("an id has up to {} letters, digits, '.', '_' and '-', and starts with a letter or digit",
                              longest_id));
    }
    return id;
}

std::uint16_t read_classes(const Node& node, const Pics& pics) {
    std::uint16_t classes = 0;
    for (const Node& item : node.items()) {
        if (same_name(item.text(), "all")) {
            classes = 0xfbff;  // bit 10 is not a class: it bars emergency calls
        } else if (!same_name(item.text(), "none")) {
            classes |= 1 << (same_name(item.text(), "own") ? pics.access_class : item.integer(0, 15));
        }
    }
    return classes;
}

std::uint8_t read_t3212(const Node& node) {
    const AirTime time = same_name(node.text(), "off") ? AirTime{} : node.duration();
    if (time % decihour != AirTime{} || time / decihour > 255) {
        node.fail("'t3212' takes 'off' or a multiple of 6min up to 25.5h");
    }
    return static_cast<std::uint8_t>(time / decihour);
}

void read_cells(const Node& cells, Scenario& scenario) {
    for (const Node& cell : cells.entries()) {
        cell.at("rai");
        station::CellSettings checked;
        apply_cell_settings(cell, {}, checked);
        scenario.cells.push_back({cell.key(), cell});
    }
    if (scenario.cells.empty() || scenario.cells.size() > station::max_cells) {
        cells.fail(fmt::format("a case has 1 to {} cells, not {}", station::max_cells, scenario.cells.size()));
    }
}

InitialState read_initial_state(const Node& node, const Scenario& scenario) {
    node.allow_keys({"updated_on", "tmsi", "p_tmsi", "access_class", "attach_with_imsi", "eab", "edrx"});
    InitialState state;
    if (const Node* cell = node.find("updated_on")) {
        state.updated_on = scenario.cell_named(*cell);
    }
    for (const auto& [key, identity] : {std::pair{"tmsi", &state.tmsi}, std::pair{"p_tmsi", &state.p_tmsi}}) {
        if (const Node* given = node.find(key)) {
            *identity = read_tmsi(*given);
            if (!state.updated_on) {
                given->fail(fmt::format("'{}' needs 'updated_on', the cell on which the handset gets it", key));
            }
        }
    }
    if (const Node* access_class = node.find("access_class")) {
        state.access_class = static_cast<int>(access_class->integer(0, 15));
    }
    if (const Node* edrx = node.find("edrx")) {
        state.edrx = static_cast<int>(edrx->integer(0, 15));
    }
    state.attach_with_imsi = node.flag("attach_with_imsi");
    state.eab = node.flag("eab");
    return state;
}

BurstLimits read_burst_limits(const Node& node) {
    node.allow_keys({"timing", "access_timing", "frequency", "min_level", "max_level"});
    BurstLimits limits;
    if (const Node* timing = node.find("timing")) {
        limits.timing_symbols = timing->quantity("symbols", 0, 64);
    }
    if (const Node* timing = node.find("access_timing")) {
        limits.access_timing_symbols = timing->quantity("symbols", 0, 64);
    }
    if (const Node* frequency = node.find("frequency")) {
        limits.frequency_hz = frequency->frequency_hz();
    }
    if (const Node* level = node.find("min_level")) {
        limits.min_level_dbm = level->quantity("dBm", -150, 50);
    }
    if (const Node* level = node.find("max_level")) {
        limits.max_level_dbm = level->quantity("dBm", -150, 50);
    }
    return limits;
}

std::vector<ReactionLimit> read_reaction_limits(const Node& node) {
    node.allow_keys({station::reaction_names.begin(), station::reaction_names.end()});
    std::vector<ReactionLimit> limits;
    for (std::size_t reaction = 0; reaction < station::reaction_names.size(); ++reaction) {
        if (const Node* longest = node.find(station::reaction_names[reaction])) {
            limits.push_back({reaction, longest->duration()});
        }
    }
    return limits;
}

std::vector<Node> checked_macros(const Node& macros) {
    for (const Node& macro : macros.entries()) {
        macro.allow_keys({"parameters", "steps"});
        macro.at("steps");
        if (const Node* names = macro.find("parameters");
            names != nullptr && names->entries().size() > most_parameters) {
            names->fail(fmt::format("the macro has more than the limit of {} parameters", most_parameters));
        }
    }
    return macros.entries();
}

void read_macros(const Node& file, Scenario& scenario) {
    if (const Node* macros = file.find("macros")) {
        scenario.macros = checked_macros(*macros);
    }
    if (const Node* includes = file.find("include")) {
        if (includes->items().size() > most_includes) {
            includes->fail(fmt::format("a case includes at most {} files", most_includes));
        }
        Allowance allowance("the included files hold", most_included_values);
        for (const Node& name : includes->items()) {
            const std::vector<Node> macros = load_macros(file_named_in(name, "macros"));
            for (const Node& macro : macros) {
                allowance.spend(name, macro.extent());
            }
            scenario.macros.insert(scenario.macros.end(), macros.begin(), macros.end());
        }
    }
}

void read_description(const Node& file, Scenario& scenario) {
    scenario.id = read_id(file.at("id"));
    scenario.title = file.at("title").text();
    if (const Node* source = file.find("source")) {
        const std::vector<std::string_view> sources = {"table", "derived", "user"};
        scenario.source = sources[source->choice(sources)];
    }
    if (const Node* rat = file.find("rat")) {
        scenario.rat = static_cast<Rat>(rat->choice({"gsm", "umts"}));
    }
    if (const Node* requirements = file.find("requirements")) {
        if (requirements->entries().size() > most_requirements) {
            requirements->fail(fmt::format("the case has more than the limit of {} requirements", most_requirements));
        }
        for (const Node& requirement : requirements->entries()) {
            scenario.requirements.emplace_back(requirement.key(), requirement.text());
        }
    }
    if (const Node* deviations = file.find("deviations")) {
        for (const Node& deviation : deviations->items()) {
            scenario.deviations.push_back(deviation.text());
        }
    }
}

}  // namespace

int Scenario::cell_named(const Node& name) const {
    std::vector<std::string_view> names;
    for (const ScenarioCell& cell : cells) {
        if (same_name(cell.name, name.text())) {
            return static_cast<int>(names.size());
        }
        names.push_back(cell.name);
    }
    name.fail(fmt::format("there is no cell '{}'; the cells are {}", name.text(), joined(names, ", ")));
}

std::vector<std::string_view> scenario_keys() {
    return {"format",     "id",    "title",   "source", "rat",       "applies", "limit",  "requirements",
            "deviations", "cells", "handset", "bursts", "reactions", "include", "macros", "steps"};
}

Scenario load_scenario(const std::string& path) {
    const Node file = load_document(path);
    format_version(file, 1);
    file.allow_keys(scenario_keys());
    Scenario scenario{.file = path};
    read_description(file, scenario);
    if (const Node* applies = file.find("applies")) {
        scenario.applies = *applies;
    }
    if (const Node* limit = file.find("limit")) {
        scenario.limit = limit->duration();
    }
    read_cells(file.at("cells"), scenario);
    if (const Node* handset = file.find("handset")) {
        scenario.initial = read_initial_state(*handset, scenario);
    }
    if (const Node* bursts = file.find("bursts")) {
        scenario.burst_limits = read_burst_limits(*bursts);
    }
    if (const Node* reactions = file.find("reactions")) {
        scenario.reaction_limits = read_reaction_limits(*reactions);
    }
    read_macros(file, scenario);
    scenario.steps = file.at("steps");
    return scenario;
}

std::vector<Node> load_macros(const std::string& path) {
    const Node file = load_document(path);
    format_version(file, 1);
    file.allow_keys({"format", "macros"});
    return checked_macros(file.at("macros"));
}

void apply_cell_settings(const Node& node, const Pics& pics, station::CellSettings& settings) {
    node.allow_keys({"rai", "nmo", "att", "t3212", "bsic", "barred", "barred_classes", "eab", "edrx",
                     "two_phase_access", "coding"});
    if (const Node* rai = node.find("rai")) {
        settings.rai = read_rai(*rai);
    }
    if (const Node* mode = node.find("nmo")) {
        settings.network_mode = static_cast<std::uint8_t>(1 + mode->choice({"1", "2", "I", "II"}) % 2);
    }
    if (const Node* t3212 = node.find("t3212")) {
        settings.t3212_decihours = read_t3212(*t3212);
    }
    if (const Node* bsic = node.find("bsic")) {
        settings.bsic = static_cast<std::uint8_t>(bsic->integer(0, 63));
    }
    if (const Node* classes = node.find("barred_classes")) {
        settings.barred_classes = read_classes(*classes, pics);
    }
    if (const Node* eab = node.find("eab")) {
        settings.eab = eab->boolean() ? std::optional(station::ExtendedAccessBarring{}) : std::nullopt;
    }
    if (const Node* coding = node.find("coding")) {
        settings.coding = static_cast<CodingScheme>(coding->choice({"CS-1", "CS-2", "CS-3", "CS-4"}));
    }
    for (const auto& [key, flag] :
         {std::pair{"att", &settings.att}, std::pair{"barred", &settings.barred}, std::pair{"edrx", &settings.edrx},
          std::pair{"two_phase_access", &settings.two_phase_access}}) {
        if (const Node* given = node.find(key)) {
            *flag = given->boolean();
        }
    }
}

double read_level(const Node& node, Rat rat) {
    if (node.text().find_first_of("0123456789") != std::string::npos) {
        return node.quantity("dBm", station::lowest_level_dbm, -15);
    }
    const station::NamedLevels levels = station::named_levels(rat);
    return std::array{levels.serving, levels.neighbour, levels.unsuitable}.at(
        node.choice({"serving", "neighbour", "unsuitable"}));
}

}  // namespace cellbench::scenarios
