#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/document.hpp"
#include "station/core/arrival.hpp"

namespace cellbench::scenarios {

// What an `expect` or `forbid` step looks for: a message, an access, or any LLC frame, with conditions on its fields.
class Pattern {
public:
    // `fields` is the step's `with`, or null.
    Pattern(const Node& name, const Node* fields, const Imsi& imsi);

    // Whether the arrival is the message named, whatever its fields.
    bool names(const station::Arrival& arrival) const;

    // The first field that is not as wanted, as "identity = IMSI (001010123456063)".
    std::optional<std::string> mismatch(const station::Arrival& arrival) const;

    bool matches(const station::Arrival& arrival) const { return names(arrival) && !mismatch(arrival); }

    bool checks(std::string_view field) const;
    bool is_access() const { return kind_ == Kind::access; }
    const std::string& name() const { return name_; }

    // None for an access, which may be for either.
    std::optional<Domain> domain() const;

    // "ATTACH REQUEST with identity = P-TMSI-1".
    std::string text() const;

private:
    enum class Kind : std::uint8_t { access, llc_frame, message };

    struct FieldCheck {
        std::string field;
        std::vector<std::string> accepted;  // in the form of printed values, or keywords
        bool negated = false;
        std::string as_typed;
    };

    void add_check(const Node& entry);
    std::string accepted_value(const std::string& field, const Node& value) const;
    std::vector<std::string_view> field_names() const;

    Kind kind_ = Kind::message;
    std::string name_;
    const MessageDescription* description_ = nullptr;
    std::vector<FieldCheck> checks_;
    Imsi imsi_;
};

// Throws InputError, with a suggestion, if no such message goes that way.
const MessageDescription& read_message_name(const Node& name, Direction direction);

// The message of a `send` step.
Message read_message(const Node& name, const Node* fields, const Imsi& imsi);

// "ATTACH REQUEST", "CHANNEL REQUEST (answer_to_paging)".
std::string arrival_text(const station::Arrival& arrival);

}  // namespace cellbench::scenarios
