#include "common/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

namespace cellbench {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

// The length of the printable UTF-8 character that starts the text, or 0.
std::size_t printable_length(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text[0]);
    if (lead < 0x80) {
        return lead >= 0x20 && lead != 0x7f ? 1 : 0;
    }
    const std::size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    if (lead < 0xc2 || lead > 0xf4 || text.size() < length) {
        return 0;
    }
    char32_t code = lead & (0x7f >> length);
    for (std::size_t i = 1; i < length; ++i) {
        if ((text[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (text[i] & 0x3f);
    }
    constexpr char32_t smallest[] = {0, 0, 0xa0, 0x800, 0x10000};
    const bool excluded = (code >= 0xd800 && code <= 0xdfff) || code == 0xfffe || code == 0xffff || code > 0x10ffff;
    return code >= smallest[length] && !excluded ? length : 0;
}

bool is_separator(char letter) { return letter == ' ' || letter == '-' || letter == '_' || letter == '/'; }
char lower_case(char letter) { return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter; }

}  // namespace

std::string folded(std::string_view name) {
    std::string result;
    for (const char letter : name) {
        if (!is_separator(letter)) {
            result += lower_case(letter);
        }
    }
    return result;
}

bool same_name(std::string_view a, std::string_view b) {
    for (auto i = a.begin(), j = b.begin();; ++i, ++j) {
        i = std::find_if_not(i, a.end(), is_separator);
        j = std::find_if_not(j, b.end(), is_separator);
        if (i == a.end() || j == b.end() || lower_case(*i) != lower_case(*j)) {
            return i == a.end() && j == b.end();
        }
    }
}

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    const std::size_t first = text.find_first_not_of(blanks);
    return first == std::string_view::npos ? "" : text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (std::size_t end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
        parts.push_back(text.substr(0, end));
        text.remove_prefix(end + 1);
    }
    parts.push_back(text);
    return parts;
}

std::string joined(std::span<const std::string> parts, std::string_view separator) {
    return joined(std::vector<std::string_view>(parts.begin(), parts.end()), separator);
}

std::string joined(std::span<const std::string_view> parts, std::string_view separator) {
    std::string text;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        text.append(i == 0 ? "" : separator).append(parts[i]);
    }
    return text;
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
    const bool hex = text.starts_with("0x") || text.starts_with("0X");
    const std::size_t prefix = hex ? 2 : text.starts_with('+') ? 1 : 0;
    text.remove_prefix(prefix);
    std::int64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, hex ? 16 : 10);
    const bool whole = error == std::errc() && end == text.data() + text.size() && (prefix == 0 || value >= 0);
    return whole ? std::optional(value) : std::nullopt;
}

std::optional<double> parse_number(std::string_view text) {
    if (text.starts_with('+') && !text.starts_with("+-")) {
        text.remove_prefix(1);
    }
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    const bool whole = error == std::errc() && end == text.data() + text.size() && std::isfinite(value);
    return whole ? std::optional(value) : std::nullopt;
}

std::string suggestion(std::string_view unknown, std::span<const std::string_view> known) {
    constexpr std::size_t longest_compared = 80;
    constexpr std::size_t most_listed = 24;
    const std::string wanted = folded(unknown.substr(0, longest_compared));
    std::string_view nearest;
    std::size_t least = wanted.size() / 3 + 2;
    for (const std::string_view name : known) {
        if (const std::size_t distance = edit_distance(wanted, folded(name)); distance < least) {
            least = distance;
            nearest = name;
        }
    }
    if (!nearest.empty()) {
        return fmt::format("; did you mean '{}'?", nearest);
    }
    if (known.empty() || known.size() > most_listed) {
        return "";
    }
    return "; the choices are " + joined(known, ", ");
}

std::string printable(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const std::size_t length = printable_length(text);
        if (length > 0) {
            result += text.substr(0, length);
        } else {
            result += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
        }
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return result;
}

}  // namespace cellbench
