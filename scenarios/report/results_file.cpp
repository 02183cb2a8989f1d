#include "scenarios/report/results_file.hpp"

#include <unistd.h>

#include <array>
#include <cmath>
#include <ctime>
#include <nlohmann/json.hpp>

#include "common/errors.hpp"
#include "common/text_file.hpp"
#include "scenarios/report/case_recorder.hpp"
#include "scenarios/report/results_reader.hpp"

namespace cellbench::scenarios {
namespace {

using Json = nlohmann::ordered_json;

std::string text_of(const Json& json, int indent = -1) {
    return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

double rounded(double seconds) { return std::round(seconds * 1000) / 1000; }

std::string utc_now() {
    const std::time_t now = std::time(nullptr);
    std::tm parts{};
    std::array<char, 32> text{};
    std::strftime(text.data(), text.size(), "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &parts));
    return text.data();
}

Json or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json object_of(const std::vector<std::pair<std::string, std::string>>& entries) {
    Json object = Json::object();
    for (const auto& [key, value] : entries) {
        object[key] = value;
    }
    return object;
}

Json step_json(const StepResult& step) {
    Json json = {
        {"step", step.label}, {"verdict", name_of(step.verdict)}, {"text", step.text}, {"check", step.is_check}};
    if (step.verdict != Verdict::not_run) {
        json["start_s"] = rounded(seconds_of(step.start));
        json["end_s"] = rounded(seconds_of(step.end));
    }
    for (const auto& [key, text] :
         {std::pair{"round", &step.round}, std::pair{"added", &step.added}, std::pair{"corrected", &step.corrected}}) {
        if (!text->empty()) {
            json[key] = *text;
        }
    }
    if (step.silence > AirTime{}) {
        json["silence_s"] = rounded(seconds_of(step.silence));
    }
    if (!step.requirements.empty()) {
        json["requirements"] = step.requirements;
    }
    return json;
}

Json case_json(const CaseRecord& record) {
    const Scenario& scenario = *record.scenario;
    const CaseResult& result = record.result;
    const auto file = [&](std::string_view suffix) {
        return record.cells.empty() ? Json() : Json(record.name + std::string(suffix));
    };
    Json json = {{"id", scenario.id},
                 {"verdict", name_of(result.verdict)},
                 {"failed_step", or_null(result.failed_step)},
                 {"reason", result.reason},
                 {"expected", result.expected},
                 {"seen", result.seen},
                 {"title", scenario.title},
                 {"source", scenario.source},
                 {"rat", name_of(scenario.rat)},
                 {"file", scenario.shipped ? Json() : Json(scenario.file)},
                 {"name", record.name},
                 {"handset", record.handset},
                 {"repetition", record.repetition},
                 {"retried", record.retried},
                 {"air_seconds", rounded(seconds_of(result.air_time))},
                 {"wall_seconds", rounded(record.wall_seconds)},
                 {"pcap", file(CaseRecorder::pcap_suffix)},
                 {"events", file(CaseRecorder::events_suffix)},
                 {"bursts", file(CaseRecorder::bursts_suffix)},
                 {"iq", record.has_iq ? file(".sigmf-meta") : Json()},
                 {"requirements", object_of(scenario.requirements)},
                 {"broken_requirements", result.broken_requirements},
                 {"branches", result.branches},
                 {"deviations", scenario.deviations},
                 {"waived", result.waived},
                 {"warnings", result.warnings},
                 {"cells", Json::array()},
                 {"steps", Json::array()}};
    for (std::size_t i = 0; i < record.cells.size(); ++i) {
        json["cells"].push_back({{"name", scenario.cells.at(i).name},
                                 {"arfcn", record.cells[i].arfcn},
                                 {"rai", to_string(record.cells[i].rai)}});
    }
    for (const StepResult& step : result.steps) {
        json["steps"].push_back(step_json(step));
    }
    return json;
}

Json pics_json(const Pics& pics) {
    return {{"name", pics.name}, {"statements", object_of(pics.entries())}, {"waivers", pics.waivers}};
}

}  // namespace

ResultsFile::Earlier ResultsFile::read(const std::string& folder) {
    Earlier earlier;
    const auto take_case = [&](const CaseEntry& entry, const Json& json, std::streamoff, std::streamoff) {
        const Json file = json.value("file", Json());
        earlier.cases.push_back(
            {entry.name, entry.id, file.is_null() ? "" : file.get<std::string>(), entry.verdict, text_of(json)});
    };
    const auto take_head = [&](const Json& head) {
        earlier.arguments = head.value("arguments", std::vector<std::string>{});
        earlier.started = head.value("started", utc_now());
    };
    std::ifstream file = open_results(folder);
    read_results(folder, file, {take_case, take_head});
    return earlier;
}

ResultsFile::ResultsFile(const std::string& folder, RunRecord run, const std::optional<std::string>& started)
    : path_(results_path(folder)), run_(std::move(run)), started_(started.value_or(utc_now())) {}

void ResultsFile::add(std::size_t position, const CaseRecord& record) {
    keep(position, {.json = text_of(case_json(record))});
}

void ResultsFile::save() {
    Json head = {{"format", results_format},
                 {"version", run_.version},
                 {"simd", run_.simd},
                 {"started", started_},
                 {"arguments", run_.arguments},
                 {"seed", run_.seed},
                 {"rig",
                  {{"name", run_.rig_name},
                   {"radio", run_.radio},
                   {"band", run_.band},
                   {"simulated", run_.simulated},
                   {"text", run_.rig_text}}},
                 {"pics", pics_json(run_.handsets.front().pics)},
                 {"handsets", Json::array()},
                 {"faults", run_.faults},
                 {"habits", run_.habits},
                 {"planned", run_.planned},
                 {"complete", cases_.size() == run_.planned}};
    for (const HandsetRecord& handset : run_.handsets) {
        head["handsets"].push_back(
            {{"name", handset.name}, {"identity", handset.identity}, {"pics", pics_json(handset.pics)}});
    }
    std::string opening = text_of(head, 1);
    opening.replace(opening.rfind('\n'), std::string::npos, ",\n \"cases\": [");
    std::vector<long> offsets;
    write_file_atomically(path_, [&](std::FILE* file) {
        std::fputs(opening.c_str(), file);
        long offset = std::ssize(opening);
        for (const auto& [position, entry] : cases_) {
            const std::string_view separator = offsets.empty() ? "\n  " : ",\n  ";
            std::fputs(separator.data(), file);
            std::fputs((entry.json.empty() ? read_saved(entry) : entry.json).c_str(), file);
            offsets.push_back(offset + std::ssize(separator));
            offset = offsets.back() + static_cast<long>(entry.size);
        }
        std::fputs("\n ]\n}\n", file);
    });
    saved_.reset(std::fopen(path_.c_str(), "rbe"));
    for (auto offset = offsets.begin(); auto& [position, entry] : cases_) {
        std::string().swap(entry.json);
        entry.offset = *offset++;
    }
}

std::string ResultsFile::read_saved(const Entry& entry) const {
    std::string json(entry.size, '\0');
    if (!saved_ || pread(fileno(saved_.get()), json.data(), json.size(), entry.offset) != std::ssize(json)) {
        throw RigError(path_ + ": was changed by something else during the run");
    }
    return json;
}

}  // namespace cellbench::scenarios
