#include "scenarios/report/ladder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "common/text.hpp"
#include "scenarios/engine/named_values.hpp"
#include "station/dissect/dissection.hpp"

namespace cellbench::scenarios {
namespace {

using Json = nlohmann::ordered_json;
using Kind = Rung::Kind;

// A handset that chatters for hours must not make the page unusable.
constexpr std::size_t most_frames = 20'000;
constexpr std::size_t most_rungs = 40'000;

// The library copies by recursion.
bool refuse_deep_nesting(int depth, Json::parse_event_t, Json&) {
    constexpr int deepest = 16;
    if (depth > deepest) {
        throw std::length_error("nested too deeply");
    }
    return true;
}

std::string text(const Json& event, const char* key) { return printable(event.value(key, "")); }

std::string words(std::string name) {
    std::replace(name.begin(), name.end(), '_', ' ');
    return name;
}

void show(const station::Dissection& shown, Rung& rung) {
    rung.kind = Kind::frame;
    rung.text = shown.name;
    rung.warning = !shown.faults.empty();
    for (const station::ShownField& field : shown.fields) {
        rung.fields.emplace_back(field.label(), printable(field.value));
    }
    for (const std::string& fault : shown.faults) {
        rung.fields.emplace_back("fault", printable(fault));
    }
}

void read_frame(const Json& event, const std::string& type, Rung& rung) {
    const Direction direction = rung.uplink ? Direction::uplink : Direction::downlink;
    const Octets octets = parse_hex(rung.hex).value_or(Octets{});
    rung.channel = type;
    if (type == "rrc") {
        show(station::dissect_rrc(octets, event.value("channel", std::uint8_t{0})), rung);
    } else if (type == "llc") {
        station::Dissection shown = station::dissect_llc(octets, direction);
        std::erase_if(shown.fields, [](const station::ShownField& field) { return !field.name.starts_with("llc."); });
        shown.fields.push_back({"tlli", text(event, "tlli")});
        shown.name = "LLC FRAME";
        show(shown, rung);
    } else {
        rung.channel = text(event, "channel");
        rung.place = fmt::format("frame {}, timeslot {}", event.value("fn", 0), event.value("tn", 0));
        show({"BLOCK"}, rung);
        for (int channel = 0; channel <= static_cast<int>(Channel::prach); ++channel) {
            if (name_of(static_cast<Channel>(channel)) == rung.channel && !octets.empty()) {
                show(station::dissect_block(static_cast<Channel>(channel), direction, octets), rung);
            }
        }
    }
}

// A type that a later version writes is shown by its name.
Rung read_rung(const Json& event) {
    const std::string type = text(event, "type");
    Rung rung{.time_s = event.at("time_s"),
              .cell = event.at("cell").is_null() ? -1 : event.at("cell").get<int>(),
              .uplink = event.value("direction", "") == "ul",
              .text = words(type),
              .hex = text(event, "hex")};
    if (type == "message") {
        rung.kind = Kind::message;
        rung.text = text(event, "name");
        rung.unasked = event.value("unasked", false);
        for (const auto& field : event.at("fields").items()) {
            rung.fields.emplace_back(printable(field.key()), printable(field.value().get<std::string>()));
        }
    } else if (type == "block" || type == "llc" || type == "rrc") {
        read_frame(event, type, rung);
    } else if (type == "access") {
        rung.kind = Kind::access;
        rung.uplink = true;
        rung.text = "access: " + words(text(event, "cause"));
        rung.fields = {{"value", std::to_string(event.value("value", 0))},
                       {"timing_advance", std::to_string(event.value("timing_advance", 0))}};
    } else if (type == "link") {
        rung.kind = Kind::link;
        rung.text = words(text(event, "kind"));
        for (const std::string_view ending : {"not taken", "lost", "broken", "failed"}) {
            rung.warning = rung.warning || rung.text.ends_with(ending);
        }
    } else if (type == "cell") {
        const double ramp = event.value("ramp_s", 0.0);
        rung.kind = Kind::cell;
        rung.on = event.value("on", false);
        rung.text = rung.on ? fmt::format("{:g} dBm", event.value("level_dbm", 0.0)) : "off";
        rung.text += rung.on && ramp > 0 ? fmt::format(" in {:g} s", ramp) : "";
    } else if (type == "handset") {
        const std::string kind = text(event, "kind");
        rung.kind = kind == "action" ? Kind::action : Kind::dialogue;
        rung.text = (kind == "action" ? "" : kind == "sent" ? "to handset: " : "from handset: ") + text(event, "text");
    } else if (type == "radio_fault") {
        rung.text = "radio fault: " + text(event, "kind");
        rung.warning = true;
    } else if (type == "note") {
        rung.text = text(event, "text");
        rung.warning = event.value("warning", false);
    }
    return rung;
}

// The step that the event names, or else the one that was under way. A number can come twice: the nearer one counts.
int step_of(const Json& event, double time_s, const std::vector<StoredStep>& steps) {
    const std::string label = text(event, "step");
    const std::string round = text(event, "round");
    const int postamble = static_cast<int>(steps.size());
    if (event.contains("phase")) {
        return event.at("phase") == "preamble" ? -1 : postamble;
    }
    int found = -1;
    double nearest = HUGE_VAL;
    double end_s = HUGE_VAL;
    for (int index = 0; index < postamble; ++index) {
        const StoredStep& step = steps[static_cast<std::size_t>(index)];
        if (step.verdict == Verdict::not_run || step.verdict == Verdict::not_applicable) {
            continue;
        }
        const double distance = std::max({step.start_s - time_s, time_s - step.end_s, 0.0});
        if (label.empty() && step.start_s <= time_s) {
            found = index;
            end_s = step.end_s;
        } else if (step.label == label && step.round == round && distance < nearest) {
            found = index;
            nearest = distance;
        }
    }
    return time_s > end_s ? postamble : found;
}

// An access stands for a message where a step speaks of it, or where none should have come.
bool is_lower_layer(const Rung& rung, const StoredStep* step) {
    if (rung.kind == Kind::access && step != nullptr) {
        const bool named = step->text.find("CHANNEL REQUEST") != std::string::npos ||
                           step->text.find("RRC CONNECTION REQUEST") != std::string::npos;
        return !named && step->silence_s == 0 && step->verdict == Verdict::pass;
    }
    return rung.kind == Kind::frame || rung.kind == Kind::access || rung.kind == Kind::dialogue ||
           (rung.kind == Kind::link && !rung.warning);
}

// Texts that come again and again are written once.
class TextTable {
public:
    std::size_t number_of(const std::string& entry) {
        const auto [place, fresh] = numbers_.try_emplace(entry, numbers_.size());
        if (fresh) {
            texts.push_back(entry);
        }
        return place->second;
    }

    Json texts = Json::array();

private:
    std::map<std::string, std::size_t> numbers_;
};

}  // namespace

Ladder read_ladder(const StoredCase& run, Layers layers) {
    const auto named =
        std::find_if(run.files.begin(), run.files.end(), [](const auto& file) { return file.first == "events"; });
    if (named == run.files.end()) {
        return {};
    }
    const std::string path = run.folder + "/" + named->second;
    std::error_code unknown;
    if (!std::filesystem::is_regular_file(path, unknown)) {
        return {.trouble = named->second + " is missing, so only the steps are shown"};
    }
    std::ifstream file(path);
    Ladder ladder;
    std::size_t frames = 0;
    std::string line;
    for (int number = 1; std::getline(file, line); ++number) {
        if (layers == Layers::messages && line.find("\"message\"") == std::string::npos) {
            continue;
        }
        try {
            const Json event = Json::parse(line, refuse_deep_nesting);
            Rung rung = read_rung(event);
            if ((rung.kind == Kind::frame && ++frames > most_frames) || ladder.rungs.size() == most_rungs) {
                ladder.trouble = "there are too many events to show; the pcap has every block";
            } else {
                rung.step = step_of(event, rung.time_s, run.steps);
                ladder.rungs.push_back(std::move(rung));
            }
        } catch (const std::exception&) {
            ladder.trouble = fmt::format("{}:{} is damaged, and is left out", named->second, number);
        }
    }
    std::stable_sort(ladder.rungs.begin(), ladder.rungs.end(),
                     [](const Rung& a, const Rung& b) { return a.step < b.step; });
    return ladder;
}

// page/report.js reads this. A rung is a list, for size, and gives its texts by their numbers in `texts`.
std::string ladder_json(const StoredCase& run, const Ladder& ladder, const Imsi& imsi) {
    constexpr std::string_view kinds[] = {"message", "access", "frame", "cell", "action", "dialogue", "link", "note"};
    TextTable table;
    Json json = {
        {"cells", Json::array()}, {"steps", Json::array()}, {"rungs", Json::array()}, {"trouble", ladder.trouble}};
    for (const StoredCell& cell : run.cells) {
        json["cells"].push_back({{"name", cell.name}, {"arfcn", cell.arfcn}, {"rai", named_value(cell.rai, imsi)}});
    }
    for (const StoredStep& step : run.steps) {
        json["steps"].push_back({{"label", step.label},
                                 {"round", step.round},
                                 {"text", step.text},
                                 {"verdict", name_of(step.verdict)},
                                 {"check", step.is_check},
                                 {"added", step.added},
                                 {"corrected", step.corrected},
                                 {"silence", step.silence_s},
                                 {"start", step.start_s},
                                 {"end", step.end_s}});
    }
    for (const Rung& rung : ladder.rungs) {
        const bool in_step = rung.step >= 0 && rung.step < std::ssize(run.steps);
        std::string classes(kinds[static_cast<int>(rung.kind)]);
        for (const auto& [holds, name] :
             {std::pair{rung.uplink, " up"},
              {rung.unasked, " unasked"},
              {rung.warning, " warning"},
              {rung.on, " on"},
              {is_lower_layer(rung, in_step ? &run.steps[static_cast<std::size_t>(rung.step)] : nullptr), " lower"}}) {
            classes += holds ? name : "";
        }
        Json row = {rung.step,
                    std::llround(rung.time_s * 1000),
                    rung.cell,
                    table.number_of(classes),
                    table.number_of(rung.text),
                    table.number_of(rung.channel),
                    rung.place,
                    table.number_of(rung.hex)};
        for (const auto& [name, value] : rung.fields) {
            row.push_back(
                table.number_of(name + "\n" + (rung.kind == Kind::message ? named_value(value, imsi) : value)));
        }
        json["rungs"].push_back(std::move(row));
    }
    json["texts"] = std::move(table.texts);
    std::string safe;
    for (const char letter : json.dump(-1, ' ', false, Json::error_handler_t::replace)) {
        safe += letter == '<' ? std::string_view("\\u003c") : std::string_view(&letter, 1);
    }
    return safe;
}

}  // namespace cellbench::scenarios
