#include "scenarios/report/report_page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "common/shipped_files.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"
#include "scenarios/report/ladder.hpp"
#include "scenarios/report/markup.hpp"

namespace cellbench::scenarios {
namespace {

// Repeats that end alike add little, and a thousand ladders would make the page slow.
constexpr int most_like_ladders = 3;

constexpr std::size_t most_listed_ids = 8;
constexpr Verdict verdicts[] = {Verdict::pass, Verdict::fail, Verdict::inconclusive, Verdict::not_applicable};

std::string page_file(std::string_view name) {
    constexpr std::size_t most_bytes = 1 << 20;
    return read_file(fmt::format("{}/{}", shipped_folder("page"), name), most_bytes);
}

std::string percent_encoded(std::string_view name) {
    std::string encoded;
    for (const unsigned char letter : name) {
        const bool plain =
            std::isalnum(letter) != 0 || letter == '.' || letter == '-' || letter == '+' || letter == '_';
        encoded += plain ? std::string(1, static_cast<char>(letter)) : fmt::format("%{:02X}", letter);
    }
    return encoded;
}

using Ending = std::tuple<std::string, std::string, Verdict, std::string>;

Ending ending_of(const CaseEntry& run) { return {run.id, run.handset, run.verdict, run.failed_step}; }

class Page {
public:
    Page(const StoredResults& results, std::FILE* file) : results_(results), html_(file) {}

    void write(const Baseline* baseline) {
        html_.raw(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
            "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; "
            "script-src 'unsafe-inline'\">\n");
        html_.element("title", "cellbench: " + results_.tally());
        html_.raw("<style>\n" + page_file("report.css") + "</style>\n");
        {
            const auto main = html_.open("main");
            write_verdicts();
            write_facts();
            if (baseline != nullptr) {
                write_changes(*baseline);
            }
            write_troubles();
            write_matrix();
            write_departures();
            write_cases();
        }
        html_.raw("<script>\n" + page_file("report.js") + "</script>\n</html>\n");
    }

private:
    bool several_handsets() const { return results_.handsets().size() > 1; }

    void link_to(std::size_t run, std::string_view text, std::string_view css_class = "") {
        html_.element("a", text,
                      {{"href", "#case-" + percent_encoded(results_.cases()[run].name)}, {"class", css_class}});
    }

    void headings(std::initializer_list<std::string_view> texts) {
        const auto row = html_.open("tr");
        for (const std::string_view text : texts) {
            html_.element("th", text, {{"scope", "col"}});
        }
    }

    void fact(std::string_view name, const std::string& value, const std::string& more = "") {
        html_.element("dt", name);
        const auto entry = html_.open("dd");
        if (more.empty()) {
            html_.text(value);
            return;
        }
        const auto details = html_.open("details");
        html_.element("summary", value);
        html_.element("pre", more);
    }

    void write_verdicts() {
        const auto header = html_.open("header");
        html_.element("h1", "cellbench report");
        for (const Verdict verdict : verdicts) {
            const std::size_t count = results_.count(verdict);
            html_.element("span", fmt::format("{} {}", count, verdict_words(verdict)),
                          {{"class", fmt::format("count {}", count > 0 ? name_of(verdict) : "none")}});
        }
    }

    void write_facts() {
        for (const std::string& gap : results_.gaps()) {
            html_.element("p", fmt::format("Incomplete: {}.", gap), {{"class", "notice"}});
        }
        const auto list = html_.open("dl", {{"id", "facts"}});
        std::set<std::string> written;
        const auto once = [&](std::string_view name, const std::string& value, const std::string& more = "") {
            if (!value.empty() && written.insert(std::string(name) + value + more).second) {
                fact(name, value, more);
            }
        };
        for (const StoredRun& run : results_.runs()) {
            for (const StoredHandset& handset : run.handsets) {
                const std::string owner = several_handsets() ? handset.name + ": " : "";
                std::string statements;
                for (const auto& [name, value] : handset.pics) {
                    statements += fmt::format("{}: {}\n", name, value);
                }
                once("Handset",
                     fmt::format("{}{}: {}", handset.name, run.simulated ? " (simulated)" : "",
                                 handset.identity.empty() ? "make and firmware not read" : handset.identity));
                once("PICS", owner + handset.pics_name, statements);
                once("Waivers", handset.waivers.empty() ? "" : owner + joined(handset.waivers, ", "));
            }
            once("Defects given", joined(run.faults, ", "));
            once("Rig", fmt::format("{}: {}{}GSM band {}", run.rig, run.radio, run.radio.empty() ? "" : ", ", run.band),
                 run.rig_text);
        }
        fact("Cases", sources_text());
        for (const StoredRun& run : results_.runs()) {
            fact("Run",
                 fmt::format("{}, version {}: cellbench run {}", run.started, run.version, joined(run.arguments, " ")));
        }
    }

    std::string sources_text() const {
        std::map<std::string, std::set<std::string>> ids;
        for (const CaseEntry& entry : results_.cases()) {
            ids[entry.source].insert(entry.id);
        }
        std::vector<std::string> parts;
        for (const auto& [source, words] : {std::pair{"table", "from the specification's step tables"},
                                            {"derived", "derived from its requirements, without the step table"},
                                            {"user", "written by the user"}}) {
            if (!ids[source].empty()) {
                parts.push_back(fmt::format("{} {}", ids[source].size(), words));
            }
        }
        return parts.empty() ? "none" : joined(parts, "; ");
    }

    void write_changes(const Baseline& baseline) {
        const auto section = html_.open("section", {{"id", "changes"}});
        html_.element("h2", "Changes since " + printable(baseline.name));
        if (baseline.changes.empty()) {
            html_.element("p", "Nothing has changed.");
        }
        const auto table = html_.open("table");
        for (const Change& change : baseline.changes) {
            const auto row = html_.open("tr");
            const bool first = &change == baseline.changes.data() || (&change - 1)->kind != change.kind;
            html_.element("th", first ? heading_of(change.kind) : "",
                          {{"scope", "row"},
                           {"class", change.is_regression()               ? "fail"
                                     : change.kind == Change::Kind::fixed ? "pass"
                                                                          : ""}});
            {
                const auto cell = html_.open("td");
                for (std::size_t i = 0; i < std::min(change.ids.size(), most_listed_ids); ++i) {
                    if (const CaseGroup* group = results_.group(change.ids[i], change.handset)) {
                        link_to(i == 0 && change.run ? *change.run : group->runs.front(), change.ids[i]);
                    } else {
                        html_.element("span", change.ids[i]);
                    }
                }
                html_.text(change.ids.size() > most_listed_ids
                               ? fmt::format("and {} more", change.ids.size() - most_listed_ids)
                               : "");
            }
            html_.element("td", (several_handsets() ? change.handset + ": " : "") + change.text);
        }
    }

    // One line for each way in which a case ended badly on a handset.
    void write_troubles() {
        if (results_.count(Verdict::fail) + results_.count(Verdict::inconclusive) == 0) {
            return;
        }
        const auto section = html_.open("section", {{"id", "troubles"}});
        html_.element("h2", "What went wrong");
        const auto table = html_.open("table");
        headings({"Case", "Verdict", "Step", "Expected", "Seen"});
        std::set<Ending> listed;
        for (const Verdict verdict : {Verdict::fail, Verdict::inconclusive}) {
            for (std::size_t index = 0; index < results_.cases().size(); ++index) {
                if (results_.cases()[index].verdict == verdict &&
                    listed.insert(ending_of(results_.cases()[index])).second) {
                    write_trouble(index, results_.load(index));
                }
            }
        }
    }

    void write_trouble(std::size_t index, const StoredCase& run) {
        const auto row = html_.open("tr");
        {
            const auto cell = html_.open("td");
            link_to(index, run.id);
            html_.text(several_handsets() ? "on " + run.handset : "");
        }
        html_.element("td", verdict_words(run.verdict), {{"class", name_of(run.verdict)}});
        html_.element("td", run.failed_step);
        if (run.verdict == Verdict::fail) {
            html_.element("td", run.expected);
            html_.element("td", run.seen);
        } else {
            html_.element("td", run.reason, {{"colspan", "2"}});
        }
    }

    void write_matrix() {
        if (results_.cases().size() == results_.ids().size() && !several_handsets()) {
            return;
        }
        const auto section = html_.open("section", {{"id", "matrix"}});
        html_.element("h2", several_handsets() ? "Cases by handset" : "Pass rates");
        const auto table = html_.open("table");
        {
            const auto row = html_.open("tr");
            html_.element("th", "Case", {{"scope", "col"}});
            for (const std::string& handset : results_.handsets()) {
                html_.element("th", handset, {{"scope", "col"}});
            }
        }
        for (const std::string& id : results_.ids()) {
            const auto row = html_.open("tr");
            html_.element("th", id, {{"scope", "row"}});
            for (const std::string& handset : results_.handsets()) {
                const auto cell = html_.open("td");
                if (const CaseGroup* group = results_.group(id, handset)) {
                    link_to(results_.run_with(*group, group->verdict()), group->outcome(), name_of(group->verdict()));
                }
            }
        }
    }

    // All the ways in which what ran is not what the specification prints.
    void write_departures() {
        std::vector<std::tuple<std::size_t, std::string, std::string>> departures;
        std::set<std::tuple<std::string, std::string, std::string>> listed;
        int waivers = 0;
        for (std::size_t index = 0; index < results_.cases().size(); ++index) {
            const StoredCase run = results_.load(index);
            const auto add = [&](const std::string& kind, const std::string& text) {
                if (!text.empty() && listed.emplace(run.id, kind.substr(0, kind.find(' ')), text).second) {
                    departures.emplace_back(index, kind, text);
                    waivers += kind == "waived" ? 1 : 0;
                }
            };
            for (const auto& [kind, text] : run.remarks) {
                add(kind, kind == "deviation" ? text : kind != "waived" ? "" : text + " on " + run.handset);
            }
            for (const StoredStep& step : run.steps) {
                add("added step " + step.label, step.added);
                add("corrected step " + step.label, step.corrected);
            }
        }
        const auto section = html_.open("details", {{"id", "departures"}, {"open", waivers > 0 ? "open" : ""}});
        html_.element("summary", fmt::format("Waivers used: {}. Deviations from the specification: {}.", waivers,
                                             std::ssize(departures) - waivers));
        const auto table = html_.open("table");
        std::stable_partition(departures.begin(), departures.end(),
                              [](const auto& entry) { return std::get<1>(entry) == "waived"; });
        for (const auto& [index, kind, text] : departures) {
            const auto row = html_.open("tr");
            {
                const auto cell = html_.open("td");
                link_to(index, results_.cases()[index].id);
            }
            html_.element("th", kind, {{"scope", "row"}});
            html_.element("td", text);
        }
    }

    void write_cases() {
        const auto section = html_.open("section", {{"id", "cases"}});
        html_.element("h2", "Cases");
        html_.raw(page_file("toolbar.html"));
        std::map<Ending, int> ladders;
        for (std::size_t index = 0; index < results_.cases().size(); ++index) {
            const StoredCase run = results_.load(index);
            write_case(run, ++ladders[ending_of(run)] <= (run.troubled() ? most_like_ladders : 1));
        }
    }

    void write_case(const StoredCase& run, bool with_ladder) {
        const auto details = html_.open(
            "details", {{"class", "case"}, {"id", "case-" + run.name}, {"data-verdict", name_of(run.verdict)}});
        {
            const auto summary = html_.open("summary");
            html_.element("span", verdict_words(run.verdict),
                          {{"class", fmt::format("verdict {}", name_of(run.verdict))}});
            html_.element("b", run.id);
            html_.element("span", run.title, {{"class", "title"}});
            const bool waived = std::any_of(run.remarks.begin(), run.remarks.end(),
                                            [](const auto& remark) { return remark.first == "waived"; });
            for (const std::string& mark : {several_handsets() ? run.handset : "",
                                            run.repetition > 1 ? fmt::format("run {}", run.repetition) : "",
                                            std::string(waived ? "waiver" : ""), run.source}) {
                if (!mark.empty()) {
                    html_.element("span", mark,
                                  {{"class", mark == "derived" || mark == "waiver" ? "mark caution" : "mark"}});
                }
            }
            html_.element("span", fmt::format("{:.0f} s", run.air_seconds), {{"class", "air"}});
        }
        write_remarks(run, with_ladder);
        if (run.troubled()) {
            write_finding(run);
        }
        if (with_ladder && !run.steps.empty()) {
            const auto data = html_.open("script", {{"type", "application/json"}});
            html_.raw(ladder_json(run, read_ladder(run, Layers::all), imsi_of(run.handset)));
        }
    }

    void write_remarks(const StoredCase& run, bool with_ladder) {
        const auto list = html_.open("dl");
        if (run.verdict == Verdict::not_applicable) {
            fact("reason", run.reason);
        }
        for (const auto& [kind, text] : run.remarks) {
            fact(kind, text);
        }
        if (!with_ladder && !run.steps.empty()) {
            fact("ladder", "left out, as an earlier run of this case ended alike");
        }
        if (!run.files.empty()) {
            html_.element("dt", "files");
            const auto entry = html_.open("dd");
            for (const auto& [key, name] : run.files) {
                html_.element("a", name, {{"href", "./" + percent_encoded(name)}});
            }
        }
    }

    void write_finding(const StoredCase& run) {
        const auto finding =
            html_.open("div", {{"class", fmt::format("finding {}", name_of(run.verdict))}, {"tabindex", "-1"}});
        const auto part = [&](const std::string& heading, const std::string& text, std::string_view css_class) {
            const auto block = html_.open("p", {{"class", css_class}});
            html_.element("b", heading);
            html_.text(text);
        };
        if (run.verdict != Verdict::fail) {
            part(run.failed_step == "preamble" ? "No verdict: the preamble did not finish"
                                               : "No verdict at step " + run.failed_step,
                 run.reason, "wide");
        }
        if (!run.expected.empty()) {
            part("Expected at step " + run.failed_step, run.expected, "expected");
            part("Seen", run.seen, "seen");
        }
        for (const auto& [number, text] : run.broken_requirements) {
            part("Broken requirement " + number, text, "wide");
        }
    }

    Imsi imsi_of(const std::string& name) const {
        if (const StoredHandset* handset = results_.setup_of(name).second) {
            for (const auto& [key, value] : handset->pics) {
                if (key == "imsi") {
                    return Imsi::parse(value).value_or(Imsi{});
                }
            }
        }
        return {};
    }

    const StoredResults& results_;
    Markup html_;
};

}  // namespace

void write_report_page(const StoredResults& results, const Baseline* baseline, std::FILE* file) {
    Page(results, file).write(baseline);
}

}  // namespace cellbench::scenarios
