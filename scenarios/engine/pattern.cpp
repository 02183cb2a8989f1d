#include "scenarios/engine/pattern.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/message/fields.hpp"
#include "common/text.hpp"
#include "l3/access.hpp"
#include "l3/codec.hpp"
#include "scenarios/engine/named_values.hpp"

namespace cellbench::scenarios {
namespace {

using station::Arrival;

constexpr std::string_view access_names[] = {"CHANNEL REQUEST", "PACKET CHANNEL REQUEST", "RRC CONNECTION REQUEST"};
constexpr std::string_view llc_frame_name = "UPLINK RLC DATA BLOCK";
constexpr std::string_view absent = "absent";
constexpr std::size_t most_listed_values = 256;

// Those of TS 25.331 10.3.3.11 that a signalling test meets.
constexpr std::string_view establishment_causes[] = {"registration",
                                                     "detach",
                                                     "originating_high_priority_signalling",
                                                     "terminating_conversational_call",
                                                     "terminating_background_call",
                                                     "terminating_cause_unknown"};

std::vector<std::string_view> access_causes() {
    std::vector<std::string_view> causes(std::begin(establishment_causes), std::end(establishment_causes));
    for (int cause = 0; cause <= static_cast<int>(l3::AccessCause::reserved); ++cause) {
        causes.push_back(name_of(static_cast<l3::AccessCause>(cause)));
    }
    return causes;
}

std::string chosen(const Node& value, const std::vector<std::string_view>& choices) {
    return std::string(choices[value.choice(choices)]);
}

std::string field_named(const Node& entry, const std::vector<std::string_view>& fields, std::string_view message) {
    for (const std::string_view field : fields) {
        if (same_name(entry.key(), field)) {
            return std::string(field);
        }
    }
    entry.fail(fmt::format("{} has no field '{}'{}", message, entry.key(), suggestion(entry.key(), fields)));
}

std::vector<std::string_view> fields_of(const MessageDescription& description) {
    std::vector<std::string_view> names;
    for (const FieldInfo& field : description.fields) {
        names.push_back(field.name);
    }
    return names;
}

// The codecs do not know where a value was typed.
template <typename Parse>
auto at_line_of(const Node& node, Parse parse) {
    try {
        return parse();
    } catch (const InputError& error) {
        node.fail(error.what());
    }
}

std::string tlli_text(Tlli tlli) { return fmt::format("0x{:08x}", tlli); }

std::string seen_value(const Arrival& arrival, const std::string& field) {
    if (arrival.kind == Arrival::Kind::access) {
        return std::string(field == "cause" ? arrival.access.cause : arrival.domain == Domain::cs ? "cs" : "ps");
    }
    if (field == "tlli") {
        return arrival.tlli ? tlli_text(*arrival.tlli) : std::string(absent);
    }
    if (field == "llc") {
        return arrival.llc == rlcmac::LlcFrame::Kind::null ? "null_frame" : folded(name_of(arrival.llc));
    }
    return arrival.message.count(std::string_view(field)) > 0 ? field_text(arrival.message, field)
                                                              : std::string(absent);
}

bool is_accepted(const Arrival& arrival, const std::string& field, const std::string& seen,
                 const std::string& accepted) {
    if (seen == absent || accepted == absent) {
        return seen == accepted;
    }
    if (field == "tlli") {
        const auto p_tmsi = parse_integer(accepted);
        return p_tmsi ? derived_from(*arrival.tlli, static_cast<Tmsi>(*p_tmsi))
                      : *arrival.tlli == random_tlli(*arrival.tlli);
    }
    if (accepted == "deleted") {
        const auto rai = parse_rai(seen);
        return (rai ? rai->lai : parse_lai(seen).value_or(Lai{})).deleted();
    }
    if (accepted == "IMEI" || accepted == "IMEISV") {
        return seen.starts_with(accepted + " ");
    }
    return accepted == "correct" ? arrival.authentic.value_or(false) : accepted == "present" || seen == accepted;
}

}  // namespace

Pattern::Pattern(const Node& name, const Node* fields, const Imsi& imsi) : imsi_(imsi) {
    const auto* access = std::find_if(std::begin(access_names), std::end(access_names),
                                      [&](std::string_view known) { return same_name(name.text(), known); });
    if (access != std::end(access_names)) {
        kind_ = Kind::access;
        name_ = *access;
    } else if (same_name(name.text(), llc_frame_name)) {
        kind_ = Kind::llc_frame;
        name_ = llc_frame_name;
    } else {
        description_ = &read_message_name(name, Direction::uplink);
        name_ = description_->name;
    }
    if (fields != nullptr) {
        for (const Node& entry : fields->entries()) {
            add_check(entry);
        }
    }
}

bool Pattern::names(const Arrival& arrival) const {
    switch (kind_) {
        case Kind::access: return arrival.kind == Arrival::Kind::access;
        case Kind::llc_frame: return arrival.tlli && arrival.message.protocol() != Protocol::gmm;
        case Kind::message: return &arrival.message.description() == description_;
    }
    return false;
}

std::optional<std::string> Pattern::mismatch(const Arrival& arrival) const {
    for (const FieldCheck& check : checks_) {
        const std::string seen = seen_value(arrival, check.field);
        const bool among = std::any_of(check.accepted.begin(), check.accepted.end(), [&](const std::string& accepted) {
            return is_accepted(arrival, check.field, seen, accepted);
        });
        if (among == check.negated) {
            return fmt::format("{} = {}", check.field, named_value(seen, imsi_));
        }
    }
    return std::nullopt;
}

bool Pattern::checks(std::string_view field) const {
    return std::any_of(checks_.begin(), checks_.end(), [&](const FieldCheck& check) { return check.field == field; });
}

std::optional<Domain> Pattern::domain() const {
    if (kind_ == Kind::access) {
        return std::nullopt;
    }
    return kind_ == Kind::llc_frame ? Domain::ps : station::domain_of(description_->protocol);
}

std::string Pattern::text() const {
    std::vector<std::string> parts;
    for (const FieldCheck& check : checks_) {
        parts.push_back(fmt::format("{} {} {}", check.field, check.negated ? "other than" : "=", check.as_typed));
    }
    return parts.empty() ? name_ : fmt::format("{} with {}", name_, joined(parts, ", "));
}

void Pattern::add_check(const Node& entry) {
    FieldCheck check{.field = field_named(entry, field_names(), name_), .negated = entry.is_map()};
    if (check.negated) {
        entry.allow_keys({"not"});
    }
    const std::vector<Node> values = (check.negated ? entry.at("not") : entry).items();
    if (values.size() > most_listed_values) {
        entry.fail(fmt::format("'{}' lists more than the limit of {} values", entry.key(), most_listed_values));
    }
    std::vector<std::string> typed;
    for (const Node& value : values) {
        if (same_name(value.text(), "any")) {
            return;
        }
        check.accepted.push_back(accepted_value(check.field, value));
        typed.push_back(value.text());
    }
    if (typed.empty()) {
        entry.fail(fmt::format("'{}' has no value", entry.key()));
    }
    check.as_typed = joined(typed, " or ");
    checks_.push_back(std::move(check));
}

std::string Pattern::accepted_value(const std::string& field, const Node& value) const {
    const std::string word = folded(value.text());
    if (kind_ == Kind::access) {
        return field == "cause" ? chosen(value, access_causes()) : chosen(value, {"cs", "ps"});
    }
    if (field == "llc") {
        return chosen(value, {"null_frame", "ui", "xid"});
    }
    if (field == "tlli") {
        return word == "random" ? word : tlli_text(read_tmsi(value));
    }
    const FieldKind kind = description_->find(field)->kind;
    const bool is_area = kind == FieldKind::rai || kind == FieldKind::lai;
    if (word == absent || word == "present" || (word == "deleted" && is_area) ||
        (word == "correct" && field == "sres")) {
        return word;
    }
    if (kind == FieldKind::identity && (word == "imei" || word == "imeisv")) {
        return chosen(value, {"IMEI", "IMEISV"});
    }
    return at_line_of(value,
                      [&] { return canonical_text(*description_, field, literal_value(value.text(), kind, imsi_)); });
}

std::vector<std::string_view> Pattern::field_names() const {
    if (kind_ == Kind::access) {
        return {"cause", "domain"};
    }
    std::vector<std::string_view> names =
        kind_ == Kind::message ? fields_of(*description_) : std::vector<std::string_view>{"llc"};
    if (domain() == Domain::ps) {
        names.emplace_back("tlli");
    }
    return names;
}

const MessageDescription& read_message_name(const Node& name, Direction direction) {
    if (const MessageDescription* description = l3::find_description(name.text(), direction)) {
        return *description;
    }
    const bool uplink = direction == Direction::uplink;
    if (l3::find_description(name.text(), uplink ? Direction::downlink : Direction::uplink) != nullptr) {
        name.fail(fmt::format("{} is sent by the {} only", name.text(), uplink ? "network" : "handset"));
    }
    std::vector<std::string_view> names;
    for (const MessageDescription& description : l3::descriptions()) {
        if (description.direction == direction) {
            names.push_back(description.name);
        }
    }
    if (uplink) {
        names.insert(names.end(), {access_names[0], access_names[2], llc_frame_name});
    }
    name.fail(fmt::format("unknown message '{}'{}", name.text(), suggestion(name.text(), names)));
}

Message read_message(const Node& name, const Node* fields, const Imsi& imsi) {
    const MessageDescription& description = read_message_name(name, Direction::downlink);
    Message message(description);
    for (const Node& entry : fields != nullptr ? fields->entries() : std::vector<Node>{}) {
        const std::string field = field_named(entry, fields_of(description), description.name);
        std::vector<std::string> values;
        for (const Node& value : entry.items()) {
            values.push_back(literal_value(value.text(), description.find(field)->kind, imsi));
        }
        if (values.size() != 1 || !same_name(values[0], absent)) {
            at_line_of(entry, [&] { set_from_text(message, field, joined(values, ",")); });
        }
    }
    return message;
}

std::string arrival_text(const Arrival& arrival) {
    switch (arrival.kind) {
        case Arrival::Kind::access:
            return fmt::format("{} ({})", access_names[arrival.rat == Rat::umts ? 2 : 0], arrival.access.cause);
        case Arrival::Kind::llc_frame: return fmt::format("{} (LLC {} frame)", llc_frame_name, name_of(arrival.llc));
        case Arrival::Kind::message: break;
    }
    return std::string(arrival.message.name());
}

}  // namespace cellbench::scenarios
