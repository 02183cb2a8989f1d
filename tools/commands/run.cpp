#include <fmt/core.h>

#include <algorithm>
#include <ctime>
#include <filesystem>
#include <limits>

#include "common/text.hpp"
#include "scenarios/report/gsmtap.hpp"
#include "scenarios/report/results_file.hpp"
#include "scenarios/report/results_reader.hpp"
#include "tools/support/campaign/campaign.hpp"
#include "tools/support/interruption.hpp"

namespace cellbench::tools {
namespace {

using scenarios::ResultsFile;
using scenarios::Verdict;

const std::vector<Option> options = {
    {"all", "", "Run every shipped case"},
    {"out", "DIR", "Where the results go; by default a new folder in results/"},
    {"rig", "FILE", "The rig file, or a shipped rig's name; by default the virtual air"},
    {"pics", "FILE", "The PICS file, or a shipped PICS's name"},
    {"seed", "N", "Seeds all that is random; by default 1"},
    {"fault", "NAME", "Give the reference handset a defect ('cellbench faults' lists them)", true},
    {"habit", "NAME", "Give the reference handset a habit of real phones, or 'all'", true},
    {"jobs", "N", "Run this many cases at once, in virtual time"},
    {"repeat", "N", "Run each case N times, and give its pass rate"},
    {"retry", "N", "Run an inconclusive case again, up to N times"},
    {"failed", "DIR", "Run the cases that failed or were inconclusive in DIR"},
    {"shard", "I/N", "Run the Ith of N shares of equal air time"},
    {"one-handset", "", "Keep one reference handset from case to case, as a real one is kept"},
    {"shuffle", "", "Run the cases in random order, on one handset"},
    {"resume", "", "Go on with the run in --out"},
    {"overwrite", "", "Replace the results in --out"},
    {"save-iq", "", "Keep the uplink before a failure, as SigMF"},
    {"gsmtap", "", "Send the blocks to Wireshark, on loopback"},
    {"gsmtap-port", "PORT", "The same, to another UDP port than 4729"},
};

std::string fresh_folder() {
    const std::time_t now = std::time(nullptr);
    std::array<char, 64> name{};
    std::strftime(name.data(), name.size(), "results/%Y-%m-%d_%H%M%S", std::localtime(&now));
    std::string folder = name.data();
    for (int number = 2; std::filesystem::exists(folder); ++number) {
        folder = fmt::format("{}_{}", name.data(), number);
    }
    return folder;
}

void read_shard(const std::string& text, CampaignRequest& request) {
    constexpr int most_shards = 1000;
    const std::vector<std::string_view> parts = split(text, '/');
    const auto shard = parse_integer(parts.front()).value_or(0);
    const auto shards = parse_integer(parts.back()).value_or(0);
    if (parts.size() != 2 || shard < 1 || shard > shards || shards > most_shards) {
        throw InputError(fmt::format("--shard takes I/N with I from 1 to N, such as 2/4, not '{}'", text));
    }
    request.shard = static_cast<int>(shard);
    request.shards = static_cast<int>(shards);
}

// Of those that the earlier run did not pass.
std::vector<std::string> failed_cases(const std::string& folder) {
    std::vector<std::string> cases;
    for (const ResultsFile::Finished& entry : ResultsFile::read(folder).cases) {
        if (entry.verdict == Verdict::fail || entry.verdict == Verdict::inconclusive) {
            cases.push_back(entry.file.empty() ? entry.id : entry.file);
        }
    }
    return cases;
}

CampaignRequest read_what_to_run(const Arguments& arguments) {
    CampaignRequest request{.cases = arguments.operands(),
                            .all = arguments.has("all"),
                            .rig = arguments.text("rig"),
                            .pics = arguments.text("pics"),
                            .seed = static_cast<std::uint64_t>(
                                arguments.integer("seed", 0, std::numeric_limits<std::int64_t>::max()).value_or(1)),
                            .faults = arguments.texts("fault"),
                            .habits = arguments.texts("habit"),
                            .repeat = static_cast<int>(arguments.integer("repeat", 1, 100'000).value_or(1)),
                            .retries = static_cast<int>(arguments.integer("retry", 0, 100).value_or(0)),
                            .shuffle = arguments.has("shuffle"),
                            .one_handset = arguments.has("one-handset"),
                            .save_iq = arguments.has("save-iq")};
    if (const auto shard = arguments.text("shard")) {
        read_shard(*shard, request);
    }
    if (const auto folder = arguments.text("failed")) {
        const std::vector<std::string> failed = failed_cases(*folder);
        request.cases.insert(request.cases.end(), failed.begin(), failed.end());
    }
    return request;
}

CampaignRequest earlier_request(const std::string& folder) {
    const std::vector<std::string> words = ResultsFile::read(folder).arguments;
    try {
        return read_what_to_run(Arguments(words, options));
    } catch (const InputError& error) {
        throw InputError({scenarios::results_path(folder)}, fmt::format("its 'arguments' are wrong: {}", error.what()));
    }
}

int run(const Arguments& arguments) {
    const bool resume = arguments.has("resume");
    if (resume && (!arguments.has("out") || arguments.has("overwrite"))) {
        throw InputError("--resume needs --out, the folder of the run to go on with, and cannot go with --overwrite");
    }
    CampaignRequest request = read_what_to_run(arguments);
    if (resume && request.arguments() == CampaignRequest{}.arguments()) {
        request = earlier_request(*arguments.text("out"));
    }
    if (request.cases.empty() && !request.all) {
        if (!arguments.has("failed")) {
            throw InputError("name the cases or files to run, or give --all ('cellbench list' shows the cases)");
        }
        fmt::print("Nothing failed there, so there is nothing to run\n");
        return exit_pass;
    }
    request.out = arguments.has("out") ? *arguments.text("out") : fresh_folder();
    request.jobs = static_cast<int>(arguments.integer("jobs", 1, 256).value_or(1));
    request.resume = resume;
    request.overwrite = arguments.has("overwrite");
    if (arguments.has("gsmtap") || arguments.has("gsmtap-port")) {
        request.gsmtap_port =
            static_cast<int>(arguments.integer("gsmtap-port", 1, 65535).value_or(scenarios::gsmtap_port));
    }
    catch_interruptions();
    return run_campaign(request, {interrupted});
}

const CommandRegistration registration({
    .name = "run",
    .usage = "ID|FILE... [OPTION...]",
    .summary = "Run test cases on a handset\n"
               "An id selects by whole parts: 44.2.2 is every case under it. The exit status is 0 if all pass or do\n"
               "not apply, 1 if one fails, 2 for wrong input, and 3 if one is inconclusive.",
    .example = "cellbench run 44.2.1.2.7 44.2.3.2.5 --pics r98",
    .options = options,
    .run = run,
});

}  // namespace
}  // namespace cellbench::tools
