#include "scenarios/engine/pics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "common/shipped_files.hpp"
#include "common/text.hpp"
#include "scenarios/engine/named_values.hpp"

namespace cellbench::scenarios {
namespace {

struct Statement {
    std::string_view name;
    bool by_default;
    std::string_view tspc_name = {};
};

constexpr Statement known_statements[] = {
    {"gprs", true},
    {"umts", true},
    {"mode_a", false, "TSPC_operation_mode_A"},
    {"mode_b", true, "TSPC_operation_mode_B"},
    {"mode_c", true, "TSPC_operation_mode_C"},
    {"switch_off_button", true, "TSPC_Feat_OnOff"},
    {"auto_attach", true, "TSPC_AddInfo_on_auto_GPRS_AP"},
    {"attach_on_outstanding_request", true},
    {"sim_removal", true},
    {"user_detach", true},
    {"combined_detach", true},
    {"imsi_detach", true},
    {"manual_selection", true},
    {"attach_with_imsi", true},
    {"eab", true},
    {"edrx", true},
    {"nitz", true},
    {"retries_after_unprotected_reject", false},
};

constexpr int most_bases = 8;
constexpr int last_release = 30;
constexpr std::string_view early_releases[] = {"R97", "R98", "R99"};
const std::vector<std::string_view> combinations = {"combined", "non_combined", "pbcch"};

l3::Key read_key(const Node& node) {
    const Octets octets = node.octets();
    l3::Key key{};
    if (octets.size() != key.size()) {
        node.fail(fmt::format("'{}' takes 16 octets, not {}", node.key(), octets.size()));
    }
    std::copy(octets.begin(), octets.end(), key.begin());
    return key;
}

void read_sim(const Node& file, Pics& pics) {
    if (const Node* imsi = file.find("imsi")) {
        pics.imsi = read_imsi(*imsi);
    }
    if (const Node* algorithm = file.find("algorithm")) {
        pics.credentials.algorithm = static_cast<l3::AuthAlgorithm>(
            algorithm->choice({"xor_2g", "comp128v1", "comp128v2", "comp128v3", "xor_3g", "milenage"}));
    }
    if (const Node* key = file.find("key")) {
        pics.credentials.k = read_key(*key);
    }
    if (const Node* opc = file.find("opc")) {
        pics.credentials.opc = read_key(*opc);
    }
    if (const Node* access_class = file.find("access_class")) {
        pics.access_class = static_cast<int>(access_class->integer(0, 15));
    }
}

void read_statements(const Node& file, Pics& pics) {
    std::set<std::string_view> given;
    for (const Node& entry : file.entries()) {
        if (const auto statement = find_statement(entry.key())) {
            if (!given.insert(*statement).second) {
                entry.fail(fmt::format("'{}' is given twice, under both of its names", *statement));
            }
            pics.statements[*statement] = entry.boolean();
        }
    }
    if (const Node* release = file.find("release")) {
        const auto number = parse_release(release->text());
        if (!number) {
            release->fail(fmt::format("'release' takes R97, R98, R99, or Rel-4 and later, not '{}'", release->text()));
        }
        pics.release = *number;
    }
    if (pics.has("gprs") && pics.mode_count() == 0) {
        file.fail("a GPRS handset has at least one of mode_a, mode_b and mode_c");
    }
}

void read_test_settings(const Node& file, Pics& pics) {
    if (const Node* combination = file.find("channel_combination")) {
        pics.combination = static_cast<ChannelCombination>(combination->choice(combinations));
    }
    if (const Node* time = file.find("cell_selection_time")) {
        pics.cell_selection_time = time->duration();
    }
    if (const Node* time = file.find("response_time")) {
        pics.response_time = time->duration();
    }
    if (const Node* waivers = file.find("waivers")) {
        pics.waivers.clear();
        for (const Node& waiver : waivers->items()) {
            if (waiver.text().find('.') == std::string::npos) {
                waiver.fail("a waiver names a field and its fault, as in ms_radio_access_capability.too_short");
            }
            pics.waivers.push_back(waiver.text());
        }
    }
}

Pics load(const std::string& path, int depth) {
    const Node file = load_document(path);
    file.allow_keys(pics_keys());
    format_version(file, 1);
    const Node* base = file.find("base");
    if (base != nullptr && depth == most_bases) {
        base->fail("the PICS files are based on each other in a circle");
    }
    Pics pics = base != nullptr ? load(file_named_in(*base, "pics"), depth + 1) : Pics{};
    read_statements(file, pics);
    read_sim(file, pics);
    read_test_settings(file, pics);
    return pics;
}

}  // namespace

std::map<std::string_view, bool> Pics::default_statements() {
    std::map<std::string_view, bool> statements;
    for (const Statement& statement : known_statements) {
        statements[statement.name] = statement.by_default;
    }
    return statements;
}

bool Pics::has_mode(char mode) const { return has(mode == 'A' ? "mode_a" : mode == 'B' ? "mode_b" : "mode_c"); }

std::vector<std::pair<std::string, std::string>> Pics::entries() const {
    std::vector<std::pair<std::string, std::string>> all;
    all.emplace_back("release",
                     release <= r99 ? std::string(early_releases[release - 1]) : fmt::format("Rel-{}", release));
    for (const Statement& statement : known_statements) {
        all.emplace_back(statement.name, has(statement.name) ? "yes" : "no");
    }
    all.emplace_back("imsi", imsi.text());
    all.emplace_back("algorithm", name_of(credentials.algorithm));
    all.emplace_back("access_class", std::to_string(access_class));
    all.emplace_back("channel_combination", combinations.at(static_cast<std::size_t>(combination)));
    all.emplace_back("cell_selection_time", fmt::format("{:g}s", seconds_of(cell_selection_time)));
    all.emplace_back("response_time", fmt::format("{:g}s", seconds_of(response_time)));
    return all;
}

Pics load_pics(const std::string& path_or_name) {
    Pics pics = load(file_or_shipped(path_or_name, "pics"), 0);
    pics.name = path_or_name;
    return pics;
}

std::vector<std::string_view> pics_keys() {
    std::vector<std::string_view> keys = {"format",
                                          "base",
                                          "release",
                                          "imsi",
                                          "algorithm",
                                          "key",
                                          "opc",
                                          "access_class",
                                          "channel_combination",
                                          "cell_selection_time",
                                          "response_time",
                                          "waivers"};
    for (const Statement& statement : known_statements) {
        keys.push_back(statement.name);
        if (!statement.tspc_name.empty()) {
            keys.push_back(statement.tspc_name);
        }
    }
    return keys;
}

std::optional<std::string_view> find_statement(std::string_view name) {
    for (const Statement& statement : known_statements) {
        if (same_name(name, statement.name) || (!statement.tspc_name.empty() && same_name(name, statement.tspc_name))) {
            return statement.name;
        }
    }
    return std::nullopt;
}

std::optional<int> parse_release(std::string_view text) {
    for (int release = 1; release <= Pics::r99; ++release) {
        if (same_name(text, early_releases[release - 1])) {
            return release;
        }
    }
    const std::string name = folded(text);
    const auto number = parse_integer(name.substr(name.starts_with("rel") ? 3 : name.starts_with('r') ? 1 : 0));
    const bool valid = number && *number > Pics::r99 && *number <= last_release;
    return valid ? std::optional(static_cast<int>(*number)) : std::nullopt;
}

}  // namespace cellbench::scenarios
