#include "common/document.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/text.hpp"

namespace cellbench {
namespace {

struct Unit {
    std::string_view name;
    double scale;
};

constexpr Unit time_units[] = {{"us", 1e-6}, {"ms", 1e-3}, {"s", 1},        {"sec", 1},  {"seconds", 1},
                               {"min", 60},  {"h", 3600},  {"minutes", 60}, {"µs", 1e-6}};
constexpr Unit frequency_units[] = {{"Hz", 1}, {"kHz", 1e3}, {"MHz", 1e6}, {"GHz", 1e9}};
constexpr double longest_duration_s = 30 * 24 * 3600;
constexpr std::size_t most_expanded_bytes = 8 << 20;

std::optional<double> parse_quantity(std::string_view text, std::span<const Unit> units) {
    const std::size_t digits_end = text.find_last_of("0123456789") + 1;
    const auto value = parse_number(text.substr(0, digits_end));
    for (const Unit& unit : units) {
        if (value && same_name(text.substr(digits_end), unit.name)) {
            return *value * unit.scale;
        }
    }
    return std::nullopt;
}

[[noreturn]] void refuse(const Node& node, const std::string& wanted) {
    const std::string subject = node.key().empty() ? "this" : "'" + node.key() + "'";
    if (!node.is_scalar()) {
        node.fail(fmt::format("{} takes {}", subject, wanted));
    }
    const std::size_t comma = node.text().find(',');
    const bool decimal_comma = comma != std::string::npos && parse_integer(node.text().substr(0, comma));
    node.fail(fmt::format("{} takes {}, not '{}'{}", subject, wanted, node.text(),
                          decimal_comma ? "; write a decimal point and no comma" : ""));
}

}  // namespace

void Node::fail(const std::string& cause) const { throw InputError(where(), cause); }

Node Node::key_node() const {
    Node name = *this;
    name.kind_ = Kind::scalar;
    name.text_ = key_;
    name.children_.clear();
    return name;
}

const std::vector<Node>& Node::entries() const {
    if (!is_map() && kind_ != Kind::empty) {
        refuse(*this, "keys with values, as in 'name: value'");
    }
    return children_;
}

const Node* Node::find(std::string_view key) const {
    for (const Node& entry : entries()) {
        if (same_name(entry.key_, key)) {
            return &entry;
        }
    }
    return nullptr;
}

const Node& Node::at(std::string_view key) const {
    const Node* entry = find(key);
    if (entry == nullptr) {
        fail(fmt::format("the key '{}' is missing", key));
    }
    return *entry;
}

void Node::allow_keys(const std::vector<std::string_view>& keys) const {
    for (const Node& entry : entries()) {
        if (std::none_of(keys.begin(), keys.end(), [&](std::string_view key) { return same_name(entry.key_, key); })) {
            entry.fail(fmt::format("unknown key '{}'{}", entry.key_, suggestion(entry.key_, keys)));
        }
    }
}

bool Node::flag(std::string_view key, bool by_default) const {
    const Node* given = find(key);
    return given != nullptr ? given->boolean() : by_default;
}

std::vector<Node> Node::items() const {
    if (!is_list() && kind_ != Kind::empty) {
        return {*this};
    }
    std::vector<Node> items = children_;
    for (Node& item : items) {
        item.key_ = key_;
    }
    return items;
}

const std::string& Node::text() const {
    if (!is_scalar()) {
        refuse(*this, "a single value");
    }
    return text_;
}

bool Node::boolean() const {
    const std::string word = folded(text());
    const bool yes = word == "yes" || word == "true" || word == "on" || word == "y";
    if (!yes && word != "no" && word != "false" && word != "off" && word != "n") {
        refuse(*this, "yes or no");
    }
    return yes;
}

std::int64_t Node::integer(std::int64_t least, std::int64_t most) const {
    const auto value = parse_integer(text());
    if (!value || *value < least || *value > most) {
        refuse(*this, fmt::format("a whole number from {} to {}", least, most));
    }
    return *value;
}

double Node::number(double least, double most) const {
    const auto value = parse_number(text());
    if (!value || *value < least || *value > most) {
        refuse(*this, fmt::format("a number from {} to {}", least, most));
    }
    return *value;
}

double Node::quantity(std::string_view unit, double least, double most) const {
    const Unit units[] = {{unit, 1}};
    const auto value = parse_quantity(text(), units);
    if (!value || *value < least || *value > most) {
        refuse(*this, fmt::format("a value from {0} {2} to {1} {2}, with its unit", least, most, unit));
    }
    return *value;
}

AirTime Node::duration() const {
    const auto value = parse_duration(text());
    if (!value) {
        refuse(*this, "a time of up to 720h with its unit, such as 500ms, 30s or 10min");
    }
    return *value;
}

double Node::frequency_hz() const {
    const auto value = parse_quantity(text(), frequency_units);
    if (!value) {
        refuse(*this, "a frequency with its unit, such as 300Hz, 200kHz or 52MHz");
    }
    return *value;
}

Octets Node::octets() const {
    const auto value = parse_hex(text());
    if (!value) {
        refuse(*this, "octets as pairs of hexadecimal digits");
    }
    return *value;
}

std::size_t Node::choice(const std::vector<std::string_view>& choices) const {
    for (std::size_t i = 0; i < choices.size(); ++i) {
        if (same_name(text(), choices[i])) {
            return i;
        }
    }
    fail(fmt::format("'{}' cannot be '{}'{}", key_, text(), suggestion(text(), choices)));
}

Node Node::substituted(const std::map<std::string, const Node*>& values, Allowance& allowance) const {
    if (is_scalar() && text_.starts_with('$')) {
        const auto found = values.find(folded(std::string_view(text_).substr(1)));
        if (found == values.end()) {
            fail(fmt::format("'{}' is not a parameter of this macro", text_));
        }
        allowance.spend(*this, found->second->extent());
        Node value = *found->second;
        value.key_ = key_;
        return value;
    }
    Node copy = *this;
    for (Node& child : copy.children_) {
        child = child.substituted(values, allowance);
    }
    return copy;
}

Extent Node::extent() const {
    Extent whole = {1, key_.size() + text_.size(), is_list() || is_map() ? 1U : 0U};
    for (const Node& child : children_) {
        const Extent part = child.extent();
        whole = {whole.values + part.values, whole.bytes + part.bytes, std::max(whole.depth, part.depth + 1)};
    }
    return whole;
}

void Allowance::spend(const Node& place, Extent extent) {
    spent_.values += extent.values;
    spent_.bytes += extent.bytes;
    if (spent_.values > most_values_) {
        place.fail(fmt::format("{} more than the limit of {} values", subject_, most_values_));
    }
    if (spent_.bytes > most_expanded_bytes) {
        place.fail(fmt::format("{} more than the limit of {} MiB of text", subject_, most_expanded_bytes >> 20));
    }
}

int format_version(const Node& document, int newest) {
    const Node* format = document.find("format");
    const auto version = format != nullptr ? format->integer(1, 9999) : 1;
    if (version > newest) {
        format->fail(fmt::format("format {} needs a newer cellbench; this one reads up to {}", version, newest));
    }
    return static_cast<int>(version);
}

std::optional<AirTime> parse_duration(std::string_view text) {
    const auto seconds = parse_quantity(text, time_units);
    const bool valid = seconds && *seconds >= 0 && *seconds <= longest_duration_s;
    return valid ? std::optional(from_seconds(*seconds)) : std::nullopt;
}

}  // namespace cellbench
