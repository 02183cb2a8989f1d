#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/channels.hpp"
#include "common/document.hpp"
#include "common/identities.hpp"
#include "l3/security.hpp"

namespace cellbench::scenarios {

// What a handset supports (the PICS) and what a test must know about it (the PIXIT).
struct Pics {
    // Releases as numbers in their order: R97, R98 and R99 come before Release 4.
    static constexpr int r98 = 2;
    static constexpr int r99 = 3;

    std::string name = "default";
    std::map<std::string_view, bool> statements = default_statements();
    int release = 15;

    Imsi imsi = *Imsi::parse("001010123456063");
    l3::Credentials credentials = {l3::AuthAlgorithm::xor_2g, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}};
    int access_class = 3;
    ChannelCombination combination = ChannelCombination::non_combined;
    AirTime cell_selection_time = 20s;  // to find and camp on a cell that has become the best
    AirTime response_time = 60s;        // for a message, where the step sets no limit
    std::vector<std::string> waivers;   // coding faults that do not fail a case

    bool has(std::string_view statement) const { return statements.at(statement); }

    // 'A', 'B' or 'C'.
    bool has_mode(char mode) const;
    int mode_count() const { return has_mode('A') + has_mode('B') + has_mode('C'); }

    // The keys and values of a file that gives this PICS again, the SIM's secrets aside.
    std::vector<std::pair<std::string, std::string>> entries() const;

    static std::map<std::string_view, bool> default_statements();
};

// From a file, or a shipped PICS by its name.
Pics load_pics(const std::string& path_or_name);

std::vector<std::string_view> pics_keys();

// The statement that this name or its TSPC_ form means.
std::optional<std::string_view> find_statement(std::string_view name);

// "R98", "R99", "Rel-6" or "6".
std::optional<int> parse_release(std::string_view text);

}  // namespace cellbench::scenarios
