#include "scenarios/report/junit.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/text.hpp"
#include "scenarios/report/markup.hpp"

namespace cellbench::scenarios {
namespace {

std::string explanation(const StoredCase& run) {
    std::string text = fmt::format("step: {}\n", run.failed_step);
    text += run.verdict == Verdict::fail ? fmt::format("expected: {}\nseen: {}\n", run.expected, run.seen)
                                         : fmt::format("reason: {}\n", run.reason);
    for (const auto& [number, requirement] : run.broken_requirements) {
        text += fmt::format("requirement {}: {}\n", number, requirement);
    }
    return text;
}

std::string log_of(const StoredCase& run) {
    std::string text = fmt::format("source: {}\nair time: {:.1f} s\n", run.source, run.air_seconds);
    for (const NamedTexts* lines : {&run.remarks, &run.files}) {
        for (const auto& [kind, line] : *lines) {
            text += fmt::format("{}: {}\n", kind, line);
        }
    }
    for (const StoredStep& step : run.steps) {
        if (run.troubled() && step.verdict != Verdict::not_run) {
            text += fmt::format("{:7.1f} s  step {}: {}: {}\n", step.start_s, step.title(), step.text,
                                verdict_words(step.verdict));
        }
    }
    return text;
}

// CI servers tell tests apart by class and name, and take a dot in a class for the end of a package.
void write_case(const StoredCase& run, std::size_t number, Markup& xml) {
    std::string handset = run.handset.empty() ? "handset" : run.handset;
    std::replace(handset.begin(), handset.end(), '.', '_');
    const std::string name =
        fmt::format("{} {}{}", run.id, run.title, number > 1 ? fmt::format(" (run {})", number) : "");
    const auto testcase = xml.open(
        "testcase",
        {{"classname", "cellbench." + handset}, {"name", name}, {"time", fmt::format("{:.3f}", run.wall_seconds)}});
    if (run.troubled()) {
        xml.element(
            run.verdict == Verdict::fail ? "failure" : "error", explanation(run),
            {{"type", name_of(run.verdict)}, {"message", fmt::format("step {}: {}", run.failed_step, run.reason)}});
    } else if (run.verdict == Verdict::not_applicable) {
        xml.element("skipped", "", {{"message", run.reason}});
    }
    xml.element("system-out", log_of(run));
}

void write_properties(const StoredResults& results, const std::string& name, Markup& xml) {
    const auto [run, handset] = results.setup_of(name);
    if (run == nullptr) {
        return;
    }
    const auto properties = xml.open("properties");
    const NamedTexts values = {{"handset", handset->identity},
                               {"pics", handset->pics_name},
                               {"rig", run->rig},
                               {"simulated", run->simulated ? "true" : "false"},
                               {"version", run->version}};
    for (const auto& [key, value] : values) {
        xml.element("property", "", {{"name", key}, {"value", value.empty() ? "unknown" : value}});
    }
}

void write_suite(const StoredResults& results, const std::string& handset, Markup& xml) {
    std::map<Verdict, int> counts;
    int tests = 0;
    double seconds = 0;
    for (const CaseEntry& entry : results.cases()) {
        if (entry.handset == handset) {
            ++counts[entry.verdict];
            ++tests;
            seconds += entry.wall_seconds;
        }
    }
    const auto suite =
        xml.open("testsuite", {{"name", handset.empty() ? "handset" : handset},
                               {"tests", std::to_string(tests)},
                               {"failures", std::to_string(counts[Verdict::fail])},
                               {"errors", std::to_string(counts[Verdict::inconclusive])},
                               {"skipped", std::to_string(counts[Verdict::not_applicable])},
                               {"time", fmt::format("{:.3f}", seconds)},
                               {"timestamp", results.runs().empty() ? "" : results.runs().front().started}});
    write_properties(results, handset, xml);
    for (const std::string& id : results.ids()) {
        const CaseGroup* group = results.group(id, handset);
        for (std::size_t i = 0; group != nullptr && i < group->runs.size(); ++i) {
            write_case(results.load(group->runs[i]), i + 1, xml);
        }
    }
}

}  // namespace

void write_junit(const StoredResults& results, std::FILE* file) {
    const std::string gaps = joined(results.gaps(), "; ");
    const std::size_t extra = gaps.empty() ? 0 : 1;
    Markup xml(file);
    xml.raw("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    const auto suites =
        xml.open("testsuites", {{"name", "cellbench"},
                                {"tests", std::to_string(results.cases().size() + extra)},
                                {"failures", std::to_string(results.count(Verdict::fail))},
                                {"errors", std::to_string(results.count(Verdict::inconclusive) + extra)}});
    for (const std::string& handset : results.handsets()) {
        write_suite(results, handset, xml);
    }
    if (!gaps.empty()) {
        const auto suite = xml.open("testsuite", {{"name", "campaign"},
                                                  {"tests", "1"},
                                                  {"failures", "0"},
                                                  {"errors", "1"},
                                                  {"skipped", "0"},
                                                  {"time", "0"}});
        const auto testcase = xml.open(
            "testcase", {{"classname", "cellbench.campaign"}, {"name", "every planned case has run"}, {"time", "0"}});
        xml.element("error", gaps, {{"type", "incomplete"}, {"message", gaps}});
    }
}

}  // namespace cellbench::scenarios
