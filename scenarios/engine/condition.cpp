#include "scenarios/engine/condition.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "common/text.hpp"

namespace cellbench::scenarios {
namespace {

constexpr int most_nesting = 32;

// Every part is evaluated, so that a misspelt name is found under any PICS.
class Expression {
public:
    Expression(const Node& node, const Pics& pics, char mode)
        : node_(node), rest_(node.text()), pics_(pics), mode_(mode) {}

    bool value() {
        const bool result = any_of(0);
        if (!peek().empty()) {
            node_.fail(fmt::format("'{}' is out of place in the condition; join its parts with 'and' or 'or'", peek()));
        }
        return result;
    }

private:
    bool any_of(int depth) {
        bool result = all_of(depth);
        while (accept("or")) {
            result = all_of(depth) || result;
        }
        return result;
    }

    bool all_of(int depth) {
        bool result = term(depth);
        while (accept("and")) {
            result = term(depth) && result;
        }
        return result;
    }

    bool term(int depth) {
        if (depth > most_nesting) {
            node_.fail("the condition is nested too deeply");
        }
        if (accept("not")) {
            return !term(depth + 1);
        }
        if (accept("(")) {
            const bool result = any_of(depth + 1);
            if (!accept(")")) {
                node_.fail("a ')' is missing in the condition");
            }
            return result;
        }
        return accept("release") ? release_comparison() : fact(take());
    }

    bool release_comparison() {
        const std::string_view sign = take();
        const auto release = parse_release(take());
        if (!release || (sign != "<" && sign != "<=" && sign != ">" && sign != ">=" && sign != "==")) {
            node_.fail("compare the release as in 'release >= R99' or 'release < Rel-10'");
        }
        const int order = pics_.release - *release;
        return order == 0 ? sign.ends_with('=') : sign.starts_with(order < 0 ? '<' : '>');
    }

    bool fact(std::string_view name) const {
        if (const auto statement = find_statement(name)) {
            return pics_.has(*statement);
        }
        const std::pair<std::string_view, bool> derived[] = {
            {"in_mode_a", mode_ == 'A'},
            {"in_mode_b", mode_ == 'B'},
            {"in_mode_c", mode_ == 'C'},
            {"usim", l3::is_usim(pics_.credentials.algorithm)},
            {"pbcch", pics_.combination == ChannelCombination::pbcch},
            {"yes", true},
            {"no", false},
        };
        for (const auto& [known, value] : derived) {
            if (same_name(name, known)) {
                return value;
            }
        }
        std::vector<std::string_view> names;
        for (const auto& [known, value] : derived) {
            names.push_back(known);
        }
        for (const auto& [known, value] : pics_.statements) {
            names.push_back(known);
        }
        node_.fail(fmt::format("'{}' is not a PICS statement{}", name, suggestion(name, names)));
    }

    std::string_view peek() const {
        const std::string_view text = trimmed(rest_);
        if (text.starts_with('(') || text.starts_with(')')) {
            return text.substr(0, 1);
        }
        const bool is_sign = text.starts_with('<') || text.starts_with('>') || text.starts_with('=');
        return text.substr(0, is_sign ? text.find_first_not_of("<>=") : text.find_first_of(" \t\n()<>="));
    }

    std::string_view take() {
        const std::string_view token = peek();
        rest_ = trimmed(rest_).substr(token.size());
        return token;
    }

    bool accept(std::string_view word) { return same_name(peek(), word) && !take().empty(); }

    const Node& node_;
    std::string_view rest_;
    const Pics& pics_;
    char mode_;
};

std::vector<Node> compared_pair(const Node& condition) {
    condition.allow_keys({"equal"});
    std::vector<Node> pair = condition.at("equal").items();
    if (pair.size() != 2) {
        condition.fail("'equal' takes a list of two values");
    }
    return pair;
}

}  // namespace

bool holds(const Node& condition, const Pics& pics, char mode) {
    if (condition.is_map()) {
        const std::vector<Node> pair = compared_pair(condition);
        return same_name(pair[0].text(), pair[1].text());
    }
    if (!condition.is_list()) {
        return Expression(condition, pics, mode).value();
    }
    bool result = true;
    for (const Node& item : condition.items()) {
        result = holds(item, pics, mode) && result;
    }
    return result;
}

std::string condition_text(const Node& condition) {
    if (condition.is_map()) {
        const std::vector<Node> pair = compared_pair(condition);
        return fmt::format("{} is {}", pair[0].text(), pair[1].text());
    }
    std::vector<std::string> parts;
    for (const Node& item : condition.items()) {
        parts.push_back(item.is_scalar() ? item.text() : condition_text(item));
    }
    return joined(parts, ", and ");
}

}  // namespace cellbench::scenarios
