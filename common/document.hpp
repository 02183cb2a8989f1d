#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/air_time.hpp"
#include "common/errors.hpp"
#include "common/octets.hpp"

namespace cellbench {

// How much a value holds, with all that is inside it.
struct Extent {
    std::size_t values = 0;
    std::size_t bytes = 0;
    std::size_t depth = 0;
};

class Allowance;

// A value in a YAML file that a user typed. Scalars stay text until a getter says what they are, so leading zeros
// survive. Keys and names match in any letter case. Every getter throws an InputError that names the file and line.
class Node {
public:
    enum class Kind : std::uint8_t { empty, scalar, list, map };

    Node() = default;

    Kind kind() const { return kind_; }
    bool is_map() const { return kind_ == Kind::map; }
    bool is_list() const { return kind_ == Kind::list; }
    bool is_scalar() const { return kind_ == Kind::scalar; }

    // The key that it stands under, as typed.
    const std::string& key() const { return key_; }
    Node key_node() const;
    SourceLocation where() const { return {file_ ? *file_ : "", line_}; }
    [[noreturn]] void fail(const std::string& cause) const;

    // The values of a map, each with its key. An empty value counts as an empty map.
    const std::vector<Node>& entries() const;
    const Node* find(std::string_view key) const;
    const Node& at(std::string_view key) const;
    void allow_keys(const std::vector<std::string_view>& keys) const;

    // The yes or no under a key that may be left out.
    bool flag(std::string_view key, bool by_default = false) const;

    // The items of a list. A single value counts as a list of one.
    std::vector<Node> items() const;

    const std::string& text() const;
    bool boolean() const;
    std::int64_t integer(std::int64_t least, std::int64_t most) const;
    double number(double least, double most) const;

    // A number that must be followed by this unit, as in "-60 dBm".
    double quantity(std::string_view unit, double least, double most) const;

    // A number with us, ms, s, min or h.
    AirTime duration() const;

    // A number with Hz, kHz, MHz or GHz.
    double frequency_hz() const;

    Octets octets() const;

    // The index of the text among the choices.
    std::size_t choice(const std::vector<std::string_view>& choices) const;

    // A copy in which each scalar "$name" is replaced by the value of that folded name. The values put in are paid for.
    Node substituted(const std::map<std::string, const Node*>& values, Allowance& allowance) const;

    Extent extent() const;

private:
    friend class DocumentBuilder;

    Kind kind_ = Kind::empty;
    int line_ = 0;
    std::shared_ptr<const std::string> file_;
    std::string key_;
    std::string text_;
    std::vector<Node> children_;
};

// Bounds the work that a small file can ask for by naming its parts again and again.
class Allowance {
public:
    // `subject` starts the message, as in "the file holds".
    Allowance(std::string_view subject, std::size_t most_values) : subject_(subject), most_values_(most_values) {}

    // Throws InputError at `place` once the total is past a limit.
    void spend(const Node& place, Extent extent);

private:
    std::string_view subject_;
    std::size_t most_values_;
    Extent spent_;
};

constexpr std::size_t most_document_bytes = 1 << 20;

// Reads UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark, and straightens curly quotes.
Node load_document(const std::string& path);
Node parse_document(std::string_view bytes, const std::string& file_name);

// Checks the `format` key, which may be left out, and returns its value.
int format_version(const Node& document, int newest);

// "30s", "1.5 min", "12h".
std::optional<AirTime> parse_duration(std::string_view text);

}  // namespace cellbench
