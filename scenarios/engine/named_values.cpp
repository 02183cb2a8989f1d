#include "scenarios/engine/named_values.hpp"

#include <fmt/core.h>

#include <array>

#include "common/text.hpp"

namespace cellbench::scenarios {
namespace {

constexpr int named_identities = 4;

constexpr Rai rai(int mcc, int mnc, int lac, int rac) {
    return {{{static_cast<std::uint16_t>(mcc), static_cast<std::uint16_t>(mnc)}, static_cast<std::uint16_t>(lac)},
            static_cast<std::uint8_t>(rac)};
}

// RAI-1 to RAI-12.
constexpr std::array named_rais = {rai(1, 1, 1, 1), rai(2, 1, 1, 1), rai(1, 1, 2, 1), rai(1, 1, 1, 2),
                                   rai(1, 1, 1, 3), rai(2, 1, 2, 1), rai(2, 1, 1, 2), rai(1, 2, 1, 1),
                                   rai(1, 2, 2, 1), rai(1, 2, 1, 2), rai(1, 3, 1, 1), rai(1, 1, 2, 2)};

// A P-TMSI has both top bits set and a TMSI has not (TS 23.003 2.4).
constexpr Tmsi tmsi_number(int number) { return 0x11111111U * static_cast<Tmsi>(number); }
constexpr Tmsi p_tmsi_number(int number) { return 0xc0000000 | 0x01010101U * static_cast<Tmsi>(number); }

std::optional<int> number_in(std::string_view text, std::string_view prefix, std::string_view suffix, int most) {
    constexpr std::string_view digits = "0123456789";
    const std::size_t first = text.find_first_of(digits);
    if (first == text.npos) {
        return std::nullopt;
    }
    const std::size_t end = text.find_last_of(digits) + 1;
    const std::int64_t number = parse_integer(text.substr(first, end - first)).value_or(0);
    const bool named = same_name(text.substr(0, first), prefix) && same_name(text.substr(end), suffix);
    return named && text[first] != '0' && number >= 1 && number <= most ? std::optional(static_cast<int>(number))
                                                                        : std::nullopt;
}

// "RAI-4", or as in the tables "MCC1/MNC1/LAC1/RAC2".
std::optional<Rai> find_rai(std::string_view text) {
    if (const auto number = number_in(text, "RAI", "", named_rais.size())) {
        return named_rais.at(static_cast<std::size_t>(*number) - 1);
    }
    const std::vector<std::string_view> parts = split(text, '/');
    if (parts.size() != 4) {
        return parse_rai(text);
    }
    constexpr int most_index = 99;
    const auto mcc = number_in(parts[0], "MCC", "", most_index);
    const auto mnc = number_in(parts[1], "MNC", "", most_index);
    const auto lac = number_in(parts[2], "LAC", "", most_index);
    const auto rac = number_in(parts[3], "RAC", "", most_index);
    return mcc && mnc && lac && rac ? std::optional(rai(*mcc, *mnc, *lac, *rac)) : std::nullopt;
}

std::optional<MobileIdentity> find_identity(std::string_view text, const Imsi& imsi) {
    if (const auto number = number_in(text, "TMSI", "", named_identities)) {
        return MobileIdentity::of_tmsi(tmsi_number(*number));
    }
    if (const auto number = number_in(text, "P-TMSI", "", named_identities)) {
        return MobileIdentity::of_tmsi(p_tmsi_number(*number));
    }
    return same_name(text, "IMSI") ? MobileIdentity::of_imsi(imsi) : parse_mobile_identity(text);
}

std::string signature_text(int number) { return fmt::format("0x{:06x}", signature_of(p_tmsi_number(number))); }

}  // namespace

Rai read_rai(const Node& node) {
    const auto found = find_rai(node.text());
    if (!found) {
        node.fail(fmt::format("'{}' is no routing area; write RAI-1 to RAI-12, MCC1/MNC1/LAC1/RAC1 or 001-01-1-1",
                              node.text()));
    }
    return *found;
}

Plmn read_plmn(const Node& node) {
    const auto plmn = parse_plmn(literal_value(node.text(), FieldKind::plmn, {}));
    if (!plmn) {
        node.fail(fmt::format("'{}' is no network; write its MCC and MNC as in 001-01", node.text()));
    }
    return *plmn;
}

MobileIdentity read_identity(const Node& node, const Imsi& imsi) {
    const auto found = find_identity(node.text(), imsi);
    if (!found) {
        node.fail(fmt::format("'{}' is no identity; write IMSI, TMSI-1 to 4, P-TMSI-1 to 4, or 'TMSI 0x12345678'",
                              node.text()));
    }
    return *found;
}

Tmsi read_tmsi(const Node& node) {
    const MobileIdentity identity = read_identity(node, {});
    if (identity.kind != MobileIdentity::Kind::tmsi) {
        node.fail(fmt::format("'{}' takes a TMSI or P-TMSI, not '{}'", node.key(), node.text()));
    }
    return identity.tmsi;
}

std::string literal_value(std::string_view text, FieldKind kind, const Imsi& imsi) {
    if (const auto identity = kind == FieldKind::identity ? find_identity(text, imsi) : std::nullopt) {
        return to_string(*identity);
    }
    if (const auto number =
            kind == FieldKind::number ? number_in(text, "P-TMSI", "signature", named_identities) : std::nullopt) {
        return signature_text(*number);
    }
    const auto area = find_rai(text);
    if (area && kind == FieldKind::rai) {
        return to_string(*area);
    }
    if (area && (kind == FieldKind::lai || kind == FieldKind::plmn)) {
        return kind == FieldKind::lai ? to_string(area->lai) : to_string(area->lai.plmn);
    }
    return std::string(text);
}

std::string named_value(const std::string& text, const Imsi& imsi) {
    std::vector<std::pair<std::string, std::string>> names = {{to_string(MobileIdentity::of_imsi(imsi)), "IMSI"}};
    for (int number = 1; number <= named_identities; ++number) {
        names.emplace_back(to_string(MobileIdentity::of_tmsi(tmsi_number(number))), fmt::format("TMSI-{}", number));
        names.emplace_back(to_string(MobileIdentity::of_tmsi(p_tmsi_number(number))), fmt::format("P-TMSI-{}", number));
        names.emplace_back(signature_text(number), fmt::format("P-TMSI-{} signature", number));
    }
    for (std::size_t i = 0; i < named_rais.size(); ++i) {
        names.emplace_back(to_string(named_rais[i]), fmt::format("RAI-{}", i + 1));
    }
    for (const auto& [value, name] : names) {
        if (value == text) {
            return fmt::format("{} ({})", name, text.substr(text.find(' ') + 1));
        }
    }
    return text;
}

Imsi read_imsi(const Node& node) {
    const auto digits = Imsi::parse(node.text());
    if (!digits || node.text().size() < 6 || node.text().size() > 15) {
        node.fail(fmt::format("an IMSI has 6 to 15 digits, not '{}'", node.text()));
    }
    return *digits;
}

}  // namespace cellbench::scenarios
