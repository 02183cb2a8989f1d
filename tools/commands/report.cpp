#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "common/errors.hpp"
#include "common/text.hpp"
#include "scenarios/report/results_reader.hpp"
#include "tools/support/command.hpp"
#include "tools/support/report_files.hpp"
#include "tools/support/results_folder.hpp"

namespace cellbench::tools {
namespace {

namespace fs = std::filesystem;
using scenarios::Baseline;
using scenarios::Change;
using scenarios::StoredResults;

bool among(const std::string& folder, const std::vector<std::string>& folders) {
    std::error_code unknown;
    return std::any_of(folders.begin(), folders.end(),
                       [&](const auto& other) { return fs::equivalent(folder, other, unknown); });
}

void print_results(const StoredResults& results) {
    for (const std::string& id : results.ids()) {
        for (const std::string& handset : results.handsets()) {
            const scenarios::CaseGroup* group = results.group(id, handset);
            if (group != nullptr && group->passes < group->applicable()) {
                fmt::print("{:<15} {}{}\n", id, results.handsets().size() > 1 ? handset + ": " : "", group->outcome());
            }
        }
    }
    fmt::print("{}\n", results.tally());
    for (const std::string& gap : results.gaps()) {
        fmt::print("Incomplete: {}\n", gap);
    }
}

void print_changes(const Baseline& baseline, bool several_handsets) {
    constexpr std::size_t most_listed = 4;
    const Change* previous = nullptr;
    for (const Change& change : baseline.changes) {
        if (previous == nullptr || previous->kind != change.kind) {
            fmt::print("\n{}:\n", heading_of(change.kind));
        }
        const std::size_t listed = std::min(change.ids.size(), most_listed);
        const std::string more =
            listed < change.ids.size() ? fmt::format(" and {} more", change.ids.size() - listed) : "";
        const std::string subject =
            fmt::format("  {}{}{}{}", several_handsets ? change.handset + ": " : "",
                        joined(std::span(change.ids).first(listed), ", "), more, listed > 0 ? ": " : "");
        const std::vector<std::string_view> lines = split(change.text, '\n');
        const bool own_line = lines.size() > 1 && listed > 0;
        if (own_line) {
            fmt::print("  {}\n", trimmed(subject));
        }
        for (const std::string_view line : lines) {
            fmt::print("{}{}\n", own_line ? "    " : subject, line);
        }
        previous = &change;
    }
}

void write_folder(const Arguments& arguments, const std::string& folder, const StoredResults& results,
                  const Baseline* baseline) {
    const bool in_place = among(folder, arguments.operands());
    if (in_place ? arguments.operands().size() > 1 : among(folder, arguments.texts("baseline"))) {
        throw InputError({folder}, "is being read, so it cannot take the merged results; give --out another folder");
    }
    const FileLock lock = lock_results_folder(folder);
    if (!in_place) {
        if (fs::exists(scenarios::results_path(folder)) && !arguments.has("overwrite")) {
            throw InputError({folder}, "already holds results; choose another folder, or add --overwrite");
        }
        results.save_merged(folder);
    }
    write_report_files(folder, baseline);
    fmt::print("The report is {}\n", printable((fs::path(folder) / "report.html").string()));
}

int report(const Arguments& arguments) {
    const std::vector<std::string>& folders = arguments.operands();
    if (folders.empty()) {
        throw InputError("name the results folder, or several to merge");
    }
    const StoredResults results(folders);
    std::optional<Baseline> baseline;
    if (const std::vector<std::string> earlier = arguments.texts("baseline"); !earlier.empty()) {
        baseline = Baseline{joined(earlier, ", "), compare(results, StoredResults(earlier))};
    }
    print_results(results);
    std::ptrdiff_t regressions = 0;
    if (baseline) {
        print_changes(*baseline, results.handsets().size() > 1);
        for (const Change& change : baseline->changes) {
            regressions += change.is_regression() ? std::ssize(change.ids) : 0;
        }
        fmt::print("\n{} regression{} since {}\n", regressions, regressions == 1 ? "" : "s", printable(baseline->name));
    }
    if (arguments.has("out") || folders.size() == 1) {
        write_folder(arguments, arguments.text("out").value_or(folders.front()), results,
                     baseline ? &*baseline : nullptr);
    } else {
        fmt::print("Nothing was written: --out names a folder for the merged results\n");
    }
    return regressions > 0 ? exit_fail : exit_pass;
}

const CommandRegistration registration({
    .name = "report",
    .usage = "DIR... [OPTION...]",
    .summary = "Merge results, and compare them with earlier ones\n"
               "Without --out, one folder gets its report.html, junit.xml and results.csv anew. The exit status is 1\n"
               "on a regression from the baseline, 2 for wrong input, and otherwise 0.",
    .example = "cellbench report shard-1 shard-2 --baseline last-night --out tonight",
    .options = {{"baseline", "DIR", "Show what has changed since these results", true},
                {"out", "DIR", "Write the merged results and their report here"},
                {"overwrite", "", "Replace the results in --out"}},
    .run = report,
});

}  // namespace
}  // namespace cellbench::tools
