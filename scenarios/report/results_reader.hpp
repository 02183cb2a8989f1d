#pragma once

#include <fstream>
#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "scenarios/report/stored_results.hpp"

// The one reader of results.json, for reports and for runs that go on from earlier ones.
namespace cellbench::scenarios {

constexpr int results_format = 1;

std::string results_path(const std::string& folder);

// Throws InputError.
std::ifstream open_results(const std::string& folder);

struct ResultsVisitor {
    // With the place of its text in the file.
    std::function<void(const StoredCase&, const nlohmann::ordered_json&, std::streamoff offset, std::streamoff size)>
        take_case;

    // All but the cases. It comes last.
    std::function<void(const nlohmann::ordered_json&)> take_head;
};

// Holds one case in memory at a time. Throws InputError, naming the file, for whatever is wrong in it.
std::vector<StoredRun> read_results(const std::string& folder, std::istream& file, const ResultsVisitor& visitor);

// These are for JSON that read_results() has accepted.
StoredCase read_case(const nlohmann::ordered_json& json);
nlohmann::ordered_json runs_of(const nlohmann::ordered_json& head);

}  // namespace cellbench::scenarios
