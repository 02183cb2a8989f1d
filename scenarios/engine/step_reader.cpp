#include "scenarios/engine/step_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "common/message/fields.hpp"
#include "common/text.hpp"
#include "l3/codec.hpp"
#include "scenarios/engine/named_values.hpp"
#include "station/core/core_network.hpp"

namespace cellbench::scenarios {
namespace {

using handset::Action;
using Steps = std::vector<Step>;

constexpr std::size_t most_alternatives = 16;

std::string duration_text(AirTime time) { return fmt::format("{:g} s", seconds_of(time)); }

Step handset_step(Action action, std::string value = {}) {
    const handset::ActionRequest request{action, std::move(value)};
    return {.text = "handset: " + to_string(request), .action = OperateHandset{request}};
}

// The keys that a `handset` step may have beside the action.
std::vector<std::string_view> keys_of(Action action) {
    switch (action) {
        case Action::set_mode: return {"mode"};
        case Action::select_network: return {"network", "answer"};
        case Action::set_access_class:
        case Action::set_attach_with_imsi:
        case Action::set_eab:
        case Action::set_edrx: return {"value", "answer"};
        default: return {"answer"};
    }
}

// Finds now what could not be sent later: a mandatory field that nobody fills in, or two that exclude each other.
void check_encodable(const Node& node, const Message& message) {
    if (const FieldInfo* cause = message.description().find("cause");
        cause != nullptr && cause->mandatory && !message.has("cause")) {
        node.fail(fmt::format("{} needs its cause, as in 'with: {{cause: 12}}'", message.name()));
    }
    try {
        station::Authenticator authenticator({}, 0);
        l3::encode(station::completed(message, {}, authenticator));
    } catch (const std::logic_error& error) {
        node.fail(error.what());
    }
}

class StepReader {
public:
    StepReader(const Node& node, const Scenario& scenario, const Pics& pics, Situation& situation)
        : node_(node), scenario_(scenario), pics_(pics), situation_(situation) {}

    Steps read() {
        struct Verb {
            std::vector<std::string_view> keys;  // its own name first
            Steps (StepReader::*read)(const Node&);
        };
        static const Verb verbs[] = {
            {{"expect", "with", "within", "timer", "tolerance", "since", "optional", "then"}, &StepReader::expect},
            {{"forbid", "with", "for"}, &StepReader::forbid},
            {{"send", "with", "acknowledged"}, &StepReader::send},
            {{"page", "order", "resend", "edrx", "cause"}, &StepReader::page},
            {{"handset", "mode", "network", "value", "answer"}, &StepReader::operate},
            {{"activate", "deactivate", "level"}, &StepReader::switch_cells},
            {{"deactivate"}, &StepReader::switch_cells},
            {{"levels", "over"}, &StepReader::levels},
            {{"configure", "with"}, &StepReader::configure},
            {{"prefer"}, &StepReader::prefer},
            {{"release", "gprs_resumption"}, &StepReader::release},
            {{"integrity"}, &StepReader::integrity},
            {{"wait"}, &StepReader::wait},
            {{"branch"}, &StepReader::branch},
            {{"note"}, &StepReader::note},
        };
        std::vector<std::string_view> keys = common_step_keys();
        std::vector<std::string_view> all_keys = keys;
        for (const Verb& verb : verbs) {
            if (const Node* subject = node_.find(verb.keys[0]); subject != nullptr && !is_mere_note(verb.keys[0])) {
                keys.insert(keys.end(), verb.keys.begin(), verb.keys.end());
                node_.allow_keys(keys);
                return (this->*verb.read)(*subject);
            }
            all_keys.insert(all_keys.end(), verb.keys.begin(), verb.keys.end());
        }
        all_keys.insert(all_keys.end(), {"macro", "steps", "repeat", "for_each_mode"});
        node_.allow_keys(all_keys);
        node_.fail("the step does nothing: it needs expect, forbid, send, page, handset, activate, macro or the like");
    }

private:
    // A note beside a misspelt verb must not pass for the step.
    bool is_mere_note(std::string_view verb) const {
        const auto& common = common_step_keys();
        return verb == "note" && std::any_of(node_.entries().begin(), node_.entries().end(), [&](const Node& entry) {
                   return std::none_of(common.begin(), common.end(),
                                       [&](auto key) { return same_name(entry.key(), key); });
               });
    }

    const std::string& cell_name(int cell) const { return scenario_.cells.at(static_cast<std::size_t>(cell)).name; }

    std::vector<Pattern> patterns(const Node& names, std::string& text) const {
        std::vector<Pattern> read;
        std::vector<std::string> texts;
        if (names.items().size() > most_alternatives) {
            names.fail(fmt::format("'{}' names more than the limit of {} messages", names.key(), most_alternatives));
        }
        for (const Node& name : names.items()) {
            texts.push_back(read.emplace_back(name, node_.find("with"), pics_.imsi).text());
        }
        if (read.empty()) {
            names.fail(fmt::format("'{}' needs the name of a message", names.key()));
        }
        text = joined(texts, " or ");
        return read;
    }

    Steps expect(const Node& names) {
        std::string text;
        Expect expect{.patterns = patterns(names, text), .optional = node_.flag("optional", false)};
        if (const Node* within = node_.find("within")) {
            expect.within = within->duration();
            text += ", within " + duration_text(*expect.within);
        }
        if (const Node* timer = node_.find("timer")) {
            expect.timer = TimerCheck{timer->duration()};
            if (const Node* tolerance = node_.find("tolerance")) {
                expect.timer->tolerance = tolerance->quantity("%", 0, 100) / 100;
            }
            text +=
                fmt::format(", after {} ± {:g} %", duration_text(expect.timer->nominal), 100 * expect.timer->tolerance);
        }
        if (const Node* since = node_.find("since")) {
            expect.since = since->text();
            text += " from step " + expect.since;
        }
        for (const auto& [key, needed] : {std::pair{"tolerance", "timer"}, std::pair{"since", "timer"},
                                          std::pair{"then", "optional"}, std::pair{"optional", "within"}}) {
            if (node_.find(key) != nullptr && node_.find(needed) == nullptr) {
                node_.at(key).fail(fmt::format("'{}' needs '{}' beside it", key, needed));
            }
        }
        if (expect.timer && expect.within) {
            node_.at("within").fail("'timer' already says when the message is due; leave 'within' out");
        }
        return {{.text = expect.optional ? "optionally " + text : text, .action = expect}};
    }

    Steps forbid(const Node& names) {
        std::string text;
        const Forbid forbid{patterns(names, text), node_.at("for").duration()};
        if (forbid.duration == AirTime{}) {
            node_.at("for").fail("a silence of no length checks nothing");
        }
        return {{.text = fmt::format("no {} for {}", text, duration_text(forbid.duration)), .action = forbid}};
    }

    Steps send(const Node& name) {
        if (same_name(name.text(), "IMMEDIATE ASSIGNMENT") && node_.find("with") == nullptr) {
            return {{.text = "send IMMEDIATE ASSIGNMENT", .action = AwaitAssignment{}}};
        }
        if (same_name(name.text(), "CHANNEL RELEASE") && node_.find("with") == nullptr) {
            return {{.text = "send CHANNEL RELEASE", .action = Release{}}};
        }
        const Send send{read_message(name, node_.find("with"), pics_.imsi), node_.flag("acknowledged", true)};
        check_encodable(name, send.message);
        std::vector<std::string> fields;
        for (const FieldText& field : field_texts(send.message)) {
            fields.push_back(field.name + " = " + named_value(field.value, pics_.imsi));
        }
        const std::string with = fields.empty() ? "" : " with " + joined(fields, ", ");
        return {{.text = fmt::format("send {}{}", send.message.name(), with), .action = send}};
    }

    Steps page(const Node& identity) {
        const bool circuit = node_.at("order").choice({"rr", "tbf", "cs", "ps"}) % 2 == 0;
        PageHandset page{{.identity = read_identity(identity, pics_.imsi),
                          .domain = circuit ? Domain::cs : Domain::ps,
                          .follow_edrx = node_.flag("edrx", true)},
                         node_.flag("resend", true)};
        if (page.request.identity.kind != MobileIdentity::Kind::imsi) {
            read_tmsi(identity);
        }
        if (const Node* cause = node_.find("cause")) {
            const std::vector<std::string_view> causes = {"terminating_conversational_call",
                                                          "terminating_background_call", "terminating_cause_unknown"};
            page.request.cause = causes[cause->choice(causes)];
        }
        return {{.text = fmt::format("page {} for {}", identity.text(), circuit ? "a connection" : "packet transfer"),
                 .action = page}};
    }

    Steps operate(const Node& name) {
        std::vector<std::string_view> names = handset::action_names();
        names.insert(names.end(), {"switch_on_and_attach", "attach_unless_automatic", "switch_off_or_remove_power"});
        const std::size_t index = name.choice(names);
        const auto taken =
            index < handset::action_count ? keys_of(static_cast<Action>(index)) : std::vector<std::string_view>{};
        for (const std::string_view key : {"mode", "network", "value", "answer"}) {
            if (node_.find(key) != nullptr && std::find(taken.begin(), taken.end(), key) == taken.end()) {
                node_.at(key).fail(fmt::format("the action '{}' takes no '{}'", names[index], key));
            }
        }
        if (names[index] == "switch_off_or_remove_power") {
            return {handset_step(pics_.has("switch_off_button") ? Action::switch_off : Action::remove_power)};
        }
        if (index >= handset::action_count) {
            Steps steps = names[index] == "switch_on_and_attach" ? Steps{handset_step(Action::switch_on)} : Steps{};
            steps.push_back(pics_.has("auto_attach") ? Step{.text = "the handset attaches by itself"}
                                                     : handset_step(Action::attach));
            return steps;
        }
        const auto action = static_cast<Action>(index);
        if (action == Action::set_mode) {
            const std::vector<char> modes = supported_modes(node_.at("mode"), pics_);
            return {modes.empty() ? Step{.text = "the handset has none of these modes", .action = Skipped{}}
                                  : set_mode_step(modes.front(), situation_)};
        }
        Step step = handset_step(action, action_value(action));
        if (const Node* answers = node_.find("answer")) {
            auto& operation = std::get<OperateHandset>(step.action);
            for (const Node& answer : answers->items()) {
                operation.answers.push_back(answer.text());
            }
            if (operation.answers.empty() || std::count(operation.answers.begin(), operation.answers.end(), "") > 0) {
                answers->fail("an empty 'answer' checks nothing");
            }
            step.text += ", giving " + joined(operation.answers, " or ");
        }
        return {step};
    }

    std::string action_value(Action action) const {
        switch (action) {
            case Action::select_network: return to_string(read_plmn(node_.at("network")));
            case Action::set_access_class: return std::to_string(node_.at("value").integer(0, 15));
            case Action::set_attach_with_imsi:
            case Action::set_eab: return node_.at("value").boolean() ? "1" : "0";
            case Action::set_edrx:
                return same_name(node_.at("value").text(), "off") ? ""
                                                                  : std::to_string(node_.at("value").integer(0, 15));
            default: return "";
        }
    }

    Steps switch_cells(const Node&) {
        ChangeCells change;
        std::vector<std::string> texts;
        for (const bool on : {false, true}) {
            const Node* names = node_.find(on ? "activate" : "deactivate");
            for (const Node& name : names != nullptr ? names->items() : std::vector<Node>{}) {
                CellChange& cell = change.changes.emplace_back(CellChange{scenario_.cell_named(name), on});
                texts.push_back(fmt::format("{} cell {}", on ? "activate" : "deactivate", cell_name(cell.cell)));
                if (on) {
                    const Node* level = node_.find("level");
                    cell.level_dbm = level != nullptr ? read_level(*level, scenario_.rat)
                                                      : station::named_levels(scenario_.rat).serving;
                    texts.back() += fmt::format(" at {:g} dBm", *cell.level_dbm);
                    situation_.cell = cell.cell;
                }
            }
        }
        return {{.text = joined(texts, ", "), .action = change}};
    }

    Steps levels(const Node& levels) {
        ChangeCells change{.ramp = node_.find("over") != nullptr ? node_.at("over").duration() : AirTime{}};
        std::vector<std::string> texts;
        for (const Node& level : levels.entries()) {
            change.changes.push_back(
                {scenario_.cell_named(level.key_node()), std::nullopt, read_level(level, scenario_.rat)});
            texts.push_back(fmt::format("cell {} to {:g} dBm", level.key(), *change.changes.back().level_dbm));
        }
        const std::string over = change.ramp > AirTime{} ? " over " + duration_text(change.ramp) : "";
        return {{.text = "bring " + joined(texts, " and ") + over, .action = change}};
    }

    Steps configure(const Node& name) {
        station::CellSettings checked;
        apply_cell_settings(node_.at("with"), pics_, checked);
        std::vector<std::string> keys;
        for (const Node& entry : node_.at("with").entries()) {
            keys.push_back(entry.key());
        }
        const int cell = scenario_.cell_named(name);
        return {{.text = fmt::format("change {} of cell {}", joined(keys, ", "), cell_name(cell)),
                 .action = ConfigureCell{cell, node_.at("with")}}};
    }

    Steps prefer(const Node& name) {
        situation_.cell = scenario_.cell_named(name);
        return {{.text = "the handset prefers cell " + cell_name(situation_.cell), .action = AwaitPreference{}}};
    }

    Steps release(const Node& what) {
        what.choice({"connection", "rr", "rrc"});
        return {{.text = "release the connection", .action = Release{node_.flag("gprs_resumption", true)}}};
    }

    Steps integrity(const Node& domain) {
        if (scenario_.rat != Rat::umts) {
            domain.fail("'integrity' needs 'rat: umts'");
        }
        const ProtectIntegrity protect{static_cast<Domain>(domain.choice({"cs", "ps"}))};
        return {
            {.text = fmt::format("integrity protection for the {} domain", protect.domain == Domain::cs ? "CS" : "PS"),
             .action = protect}};
    }

    Steps wait(const Node& time) {
        return {{.text = "wait " + duration_text(time.duration()), .action = Wait{time.duration()}}};
    }
    Steps branch(const Node& name) { return {{.text = name.text(), .action = Remark{true}}}; }
    Steps note(const Node& text) { return {{.text = text.text()}}; }

    const Node& node_;
    const Scenario& scenario_;
    const Pics& pics_;
    Situation& situation_;
};

}  // namespace

const std::vector<std::string_view>& common_step_keys() {
    static const std::vector<std::string_view> keys = {"step",        "if",    "unless",    "on",
                                                       "requirement", "added", "corrected", "note"};
    return keys;
}

Steps read_step(const Node& node, const Scenario& scenario, const Pics& pics, Situation& situation) {
    Steps steps = StepReader(node, scenario, pics, situation).read();
    for (Step& step : steps) {
        step.cell = situation.cell;
    }
    return steps;
}

std::vector<char> supported_modes(const Node& modes, const Pics& pics) {
    std::vector<char> supported;
    for (const Node& name : modes.items()) {
        const auto mode = static_cast<char>('A' + name.choice({"A", "B", "C"}));
        if (pics.has_mode(mode)) {
            supported.push_back(mode);
        }
    }
    return supported;
}

Step set_mode_step(char mode, Situation& situation) {
    situation.mode = mode;
    return handset_step(Action::set_mode, std::string(1, mode));
}

}  // namespace cellbench::scenarios
