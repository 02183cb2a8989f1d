#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cellbench {

// Lower case without spaces, hyphens, underscores or slashes: the form in which names that users type are compared.
std::string folded(std::string_view name);
bool same_name(std::string_view a, std::string_view b);

std::string_view trimmed(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string joined(std::span<const std::string> parts, std::string_view separator);
std::string joined(std::span<const std::string_view> parts, std::string_view separator);

// The whole text as a decimal, or hexadecimal with 0x. A leading zero does not mean octal.
std::optional<std::int64_t> parse_integer(std::string_view text);

// The whole text as a finite number with a decimal point.
std::optional<double> parse_number(std::string_view text);

// The end of a message about an unknown name: "; did you mean 'x'?", or the list of choices.
std::string suggestion(std::string_view unknown, std::span<const std::string_view> known);

// With control characters and invalid UTF-8 written as \xNN, so that it is safe on a terminal and in XML.
std::string printable(std::string_view text);

}  // namespace cellbench
