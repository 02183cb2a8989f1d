#include "scenarios/engine/plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "common/shipped_files.hpp"
#include "common/text.hpp"
#include "scenarios/engine/condition.hpp"
#include "scenarios/engine/step_reader.hpp"

namespace cellbench::scenarios {
namespace {

constexpr std::size_t most_steps = 10'000;
constexpr std::size_t most_expanded_values = 500'000;
constexpr int most_nesting = 16;

const std::vector<Node>& shipped_macros() {
    static const std::vector<Node> macros = [] {
        std::vector<Node> all;
        for (const std::string& path : shipped_files("macros")) {
            const std::vector<Node> some = load_macros(path);
            all.insert(all.end(), some.begin(), some.end());
        }
        return all;
    }();
    return macros;
}

// What a step takes over from the block or macro call that it stands in.
struct Scope {
    Step marks;
    std::string label_prefix;
    std::optional<std::string> left_out;  // why
    int depth = 0;

    std::size_t bytes() const {
        std::size_t total = marks.label.size() + marks.round.size() + marks.added.size() + marks.corrected.size() +
                            label_prefix.size() + (left_out ? left_out->size() : 0);
        for (const std::string& number : marks.requirements) {
            total += sizeof(std::string) + number.size();
        }
        return total;
    }
};

class Planner {
public:
    Planner(const Scenario& scenario, const Pics& pics, char mode)
        : scenario_(scenario), pics_(pics), situation_{0, mode} {
        for (const std::vector<Node>* macros : {&scenario_.macros, &shipped_macros()}) {
            for (const Node& macro : *macros) {
                macros_.try_emplace(folded(macro.key()), &macro);
            }
        }
        for (const auto& [number, text] : scenario_.requirements) {
            requirements_.insert(number);
        }
    }

    std::vector<Step> plan() {
        read_list(scenario_.steps, {});
        if (steps_.empty()) {
            scenario_.steps.fail("the case has no steps");
        }
        return std::move(steps_);
    }

private:
    void read_list(const Node& list, Scope scope) {
        if (++scope.depth > most_nesting) {
            list.fail(fmt::format("blocks and macros are nested deeper than the limit of {}", most_nesting));
        }
        allowance_.spend(list, list.extent());
        allowance_.spend(list, {.bytes = scope.bytes()});
        for (const Node& node : list.items()) {
            if (const Node* label = node.find("step"); label != nullptr && node.find("for_each_mode") == nullptr) {
                scope.marks.label = scope.label_prefix + label->text();
            }
            read_item(node, scope);
        }
    }

    void read_item(const Node& node, Scope scope) {
        const bool within_left_out = scope.left_out.has_value();
        read_marks(node, scope);
        allowance_.spend(node, {.bytes = scope.bytes()});
        const Situation before = situation_;
        if (const Node* cell = node.find("on")) {
            situation_.cell = scenario_.cell_named(*cell);
        }
        if (node.find("macro") != nullptr) {
            read_macro_call(node, scope);
        } else if (node.find("for_each_mode") != nullptr) {
            read_mode_rounds(node, scope);
        } else if (node.find("steps") != nullptr || node.find("repeat") != nullptr) {
            read_block(node, scope);
        } else {
            read_plain_step(node, scope);
        }
        if (scope.left_out && !within_left_out) {
            situation_ = before;
        }
    }

    void read_marks(const Node& node, Scope& scope) const {
        for (const bool wanted : {true, false}) {
            const Node* condition = node.find(wanted ? "if" : "unless");
            if (condition != nullptr && holds(*condition, pics_, situation_.mode) != wanted && !scope.left_out) {
                scope.left_out = fmt::format("{} {}", wanted ? "only if" : "not if", condition_text(*condition));
            }
        }
        if (const Node* added = node.find("added")) {
            scope.marks.added = added->text();
        }
        if (const Node* corrected = node.find("corrected")) {
            scope.marks.corrected = corrected->text();
        }
        if (const Node* requirements = node.find("requirement")) {
            std::vector<std::string>& named = scope.marks.requirements;
            for (const Node& number : requirements->items()) {
                if (!requirements_.contains(number.text())) {
                    number.fail(fmt::format("requirement '{}' is not among the case's 'requirements'", number.text()));
                }
                if (std::find(named.begin(), named.end(), number.text()) == named.end()) {
                    named.push_back(number.text());
                }
            }
        }
    }

    void read_plain_step(const Node& node, const Scope& scope) {
        pay_for_alternatives(node);
        for (Step& step : read_step(node, scenario_, pics_, situation_)) {
            check_since(node, step, scope);
            add(node, std::move(step), scope);
        }
        if (const Node* then = node.find("then")) {
            const std::size_t expect = steps_.size() - 1;
            read_list(*then, scope);
            if (auto* optional = std::get_if<Expect>(&steps_[expect].action)) {
                optional->dependent_steps = steps_.size() - 1 - expect;
            }
        }
    }

    // The fields are read once more for each further message that a step names.
    void pay_for_alternatives(const Node& node) {
        const Node* names = node.find("expect") != nullptr ? node.find("expect") : node.find("forbid");
        if (const Node* fields = node.find("with"); names != nullptr && fields != nullptr) {
            for (std::size_t count = names->items().size(); count > 1; --count) {
                allowance_.spend(node, fields->extent());
            }
        }
    }

    void check_since(const Node& node, Step& step, const Scope& scope) const {
        auto* expect = std::get_if<Expect>(&step.action);
        if (expect == nullptr || expect->since.empty()) {
            return;
        }
        for (const std::string& label : {scope.label_prefix + expect->since, expect->since}) {
            if (labels_.contains(label)) {
                expect->since = label;
                return;
            }
        }
        node.at("since").fail(fmt::format("no step '{}' comes before this one", expect->since));
    }

    void read_block(const Node& node, Scope scope) {
        allow(node, {"steps", "repeat"});
        const auto rounds = node.find("repeat") != nullptr ? node.at("repeat").integer(1, 1000) : 1;
        const std::string outer = scope.marks.round.empty() ? "" : scope.marks.round + ", ";
        for (int round = 1; round <= rounds; ++round) {
            if (rounds > 1) {
                scope.marks.round = fmt::format("{}round {}", outer, round);
            }
            read_list(node.at("steps"), scope);
        }
    }

    // `step` may list a number for each mode, for the step that sets it.
    void read_mode_rounds(const Node& node, Scope scope) {
        allow(node, {"for_each_mode", "steps", "preamble"});
        const std::vector<Node> labels = node.find("step") != nullptr ? node.at("step").items() : std::vector<Node>{};
        const std::vector<Node> modes = node.at("for_each_mode").items();
        const bool again = node.flag("preamble");
        bool any_round = false;
        for (std::size_t i = 0; i < modes.size(); ++i) {
            if (!labels.empty()) {
                scope.marks.label = scope.label_prefix + labels[std::min(i, labels.size() - 1)].text();
            }
            scope.marks.round = "mode " + modes[i].text();
            const std::vector<char> mode = supported_modes(modes[i], pics_);
            if (mode.empty()) {
                add(node, {.text = "the handset has no " + scope.marks.round, .action = Skipped{}}, scope);
                continue;
            }
            if (std::exchange(any_round, true) && again) {
                add(node, {.text = "restore the initial conditions", .action = RepeatPreamble{}}, scope);
            }
            add(node, set_mode_step(mode.front(), situation_), scope);
            read_list(node.at("steps"), scope);
        }
        if (!any_round) {
            scope.left_out = "the handset has none of these modes";
            read_list(node.at("steps"), scope);
        }
    }

    void read_macro_call(const Node& node, Scope scope) {
        allow(node, {"macro", "with"});
        const Node& macro = find_macro(node.at("macro"));
        const Node none;
        const Node& parameters = macro.find("parameters") != nullptr ? macro.at("parameters") : none;
        const Node& given = node.find("with") != nullptr ? node.at("with") : none;
        std::vector<std::string_view> names;
        std::map<std::string, const Node*> values;
        for (const Node& parameter : parameters.entries()) {
            names.push_back(parameter.key());
        }
        given.allow_keys(names);
        for (const Node& parameter : parameters.entries()) {
            const Node* value = given.find(parameter.key());
            if (value == nullptr && parameter.kind() == Node::Kind::empty) {
                node.fail(fmt::format("the macro '{}' needs '{}' in 'with'", macro.key(), parameter.key()));
            }
            values[folded(parameter.key())] = value != nullptr ? value : &parameter;
        }
        allowance_.spend(node, parameters.extent());
        scope.label_prefix = scope.marks.label.empty() ? "" : scope.marks.label + ".";
        read_list(macro.at("steps").substituted(values, allowance_), scope);
    }

    const Node& find_macro(const Node& name) const {
        if (const auto found = macros_.find(folded(name.text())); found != macros_.end()) {
            return *found->second;
        }
        std::vector<std::string_view> names;
        names.reserve(macros_.size());
        for (const auto& [key, macro] : macros_) {
            names.push_back(macro->key());
        }
        name.fail(fmt::format("unknown macro '{}'{}", name.text(), suggestion(name.text(), names)));
    }

    static void allow(const Node& node, std::vector<std::string_view> keys) {
        keys.insert(keys.end(), common_step_keys().begin(), common_step_keys().end());
        node.allow_keys(keys);
    }

    void add(const Node& node, Step step, const Scope& scope) {
        if (steps_.size() == most_steps) {
            node.fail(fmt::format("the case has more than the limit of {} steps", most_steps));
        }
        Step marked = scope.marks;
        marked.label = marked.label.empty() ? fmt::format("line {}", node.where().line) : marked.label;
        marked.text = scope.left_out ? *scope.left_out : step.text;
        marked.where = node.where();
        marked.cell = step.cell;
        marked.action = scope.left_out ? Skipped{} : std::move(step.action);
        labels_.insert(marked.label);
        steps_.push_back(std::move(marked));
    }

    const Scenario& scenario_;
    const Pics& pics_;
    Situation situation_;
    std::vector<Step> steps_;
    std::map<std::string, const Node*> macros_;  // by folded name; the case's own hide the shipped ones
    std::set<std::string_view> requirements_;
    std::set<std::string> labels_;
    Allowance allowance_{"the macros and repeats expand to", most_expanded_values};
};

// Whether a handset without GPRS can take part. The preamble's registration includes an attach.
bool is_circuit_switched_gsm(const Scenario& scenario, const Plan& plan) {
    const auto awaits = [&](Domain domain) {
        return std::any_of(plan.steps.begin(), plan.steps.end(), [&](const Step& step) {
            return step.as<Expect>() != nullptr && step.as<Expect>()->patterns.front().domain() == domain;
        });
    };
    return scenario.rat == Rat::gsm && !scenario.initial.updated_on && awaits(Domain::cs) && !awaits(Domain::ps);
}

}  // namespace

Plan plan_case(const Scenario& scenario, const Pics& pics) {
    Plan plan;
    plan.first_mode = scenario.rat == Rat::umts ? 'A' : pics.has_mode('B') ? 'B' : pics.has_mode('A') ? 'A' : 'C';
    plan.steps = Planner(scenario, pics, plan.first_mode).plan();
    const std::string_view technology = scenario.rat == Rat::gsm ? "gprs" : "umts";
    if (scenario.applies && !holds(*scenario.applies, pics, plan.first_mode)) {
        plan.not_applicable = "the PICS does not have: " + condition_text(*scenario.applies);
    } else if (!pics.has(technology) && !is_circuit_switched_gsm(scenario, plan)) {
        plan.not_applicable = fmt::format("the PICS does not have: {}", technology);
    } else if (const l3::AuthAlgorithm algorithm = pics.credentials.algorithm;
               scenario.rat == Rat::umts && !l3::is_usim(algorithm) && algorithm != l3::AuthAlgorithm::xor_2g) {
        plan.not_applicable = fmt::format("the case needs a USIM, and {} is a SIM's algorithm", name_of(algorithm));
    } else if (std::all_of(plan.steps.begin(), plan.steps.end(), [](const Step& step) { return step.as<Skipped>(); })) {
        plan.not_applicable = "the PICS leaves every step out: " + plan.steps.back().text;
    }
    return plan;
}

AirTime expected_air_time(const Scenario& scenario, const Plan& plan, const Pics& pics) {
    constexpr AirTime registration = 15s;
    constexpr AirTime exchange = 1500ms;
    if (plan.not_applicable) {
        return {};
    }
    AirTime total = scenario.initial.updated_on ? registration : exchange;
    for (const Step& step : plan.steps) {
        total += std::visit(
            Overloaded{
                [](const Forbid& forbid) { return forbid.duration; },
                [](const Wait& wait) { return wait.duration; },
                [&](const Expect& expect) {
                    return expect.timer ? expect.timer->nominal : expect.optional ? *expect.within : exchange;
                },
                [](const ChangeCells& change) { return change.ramp; },
                [&](const AwaitPreference&) { return pics.cell_selection_time * 2 / 3; },
                [&](const RepeatPreamble&) { return registration; },
                [](const Skipped&) { return AirTime{}; },
                [&](const auto&) { return exchange; },
            },
            step.action);
    }
    return total;
}

}  // namespace cellbench::scenarios
