#include "scenarios/report/results_reader.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <climits>
#include <cstring>
#include <filesystem>
#include <iterator>
#include <nlohmann/json.hpp>

#include "common/errors.hpp"
#include "common/text.hpp"

namespace cellbench::scenarios {
namespace {

using Json = nlohmann::ordered_json;

constexpr const char* file_keys[] = {"pcap", "events", "bursts", "iq"};

// The library copies and prints by recursion.
constexpr int deepest_nesting = 16;

// Its parser searches a list or an object anew for each of its keys and objects.
constexpr int most_members = 20'000;

// For one case, and for all that is not a case.
constexpr std::streamoff most_part_bytes = 32 << 20;

// A key that is missing reads as null, so results of other versions stay readable.
const Json& member(const Json& object, const char* key) {
    static const Json none;
    const auto found = object.find(key);
    return found != object.end() ? *found : none;
}

const Json& list(const Json& object, const char* key) {
    const Json& value = member(object, key);
    if (!value.is_null() && !value.is_array()) {
        throw InputError(fmt::format("'{}' is not a list", key));
    }
    return value;
}

int count(const Json& object, const char* key, int usual) {
    const Json& value = member(object, key);
    if (!value.is_null() && (!value.is_number_unsigned() || value.get<std::uint64_t>() > INT_MAX)) {
        throw InputError(fmt::format("'{}' is not a whole number from 0 to {}", key, INT_MAX));
    }
    return value.is_null() ? usual : value.get<int>();
}

std::string as_text(const Json& value) { return value.is_null() ? "" : printable(trimmed(value.get<std::string>())); }
std::string text(const Json& object, const char* key) { return as_text(member(object, key)); }

std::vector<std::string> texts(const Json& object, const char* key) {
    std::vector<std::string> all;
    for (const Json& item : list(object, key)) {
        all.push_back(as_text(item));
    }
    return all;
}

Verdict read_verdict(const Json& object, Verdict last) {
    const std::string name = as_text(object.at("verdict"));
    for (int verdict = 0; verdict <= static_cast<int>(last); ++verdict) {
        if (name == name_of(static_cast<Verdict>(verdict))) {
            return static_cast<Verdict>(verdict);
        }
    }
    throw InputError(fmt::format("'{}' is no verdict", name));
}

std::string plain_file_name(const std::string& name) {
    if (name.find_first_of("/\\:") != std::string::npos || name.starts_with('.')) {
        throw InputError(fmt::format("'{}' is not the name of a file in this folder", name));
    }
    return name;
}

StoredRun read_run(const Json& head) {
    if (!head.is_object()) {
        throw InputError("'merged' is not a list of runs");
    }
    const Json& rig = member(head, "rig");
    StoredRun run{.version = text(head, "version"),
                  .started = text(head, "started"),
                  .arguments = texts(head, "arguments"),
                  .rig = text(rig, "name"),
                  .radio = text(rig, "radio"),
                  .band = text(rig, "band"),
                  .simulated = member(rig, "simulated") == true,
                  .faults = texts(head, "faults"),
                  .planned = static_cast<std::size_t>(count(head, "planned", 0))};
    const std::string rig_text = member(rig, "text").is_null() ? "" : member(rig, "text").get<std::string>();
    for (const std::string_view line : split(trimmed(rig_text), '\n')) {
        run.rig_text += (run.rig_text.empty() ? "" : "\n") + printable(line);
    }
    for (const Json& entry : list(head, "handsets")) {
        const Json& pics = member(entry, "pics");
        StoredHandset handset{
            text(entry, "name"), text(entry, "identity"), text(pics, "name"), {}, texts(pics, "waivers")};
        for (const auto& statement : member(pics, "statements").items()) {
            handset.pics.emplace_back(printable(statement.key()), as_text(statement.value()));
        }
        run.handsets.push_back(std::move(handset));
    }
    return run;
}

// Without the library's "[json.exception.parse_error.101]". It quotes the last token, however long that is.
std::string cause_of(const std::exception& error) {
    constexpr std::size_t longest = 300;
    const std::string_view what = error.what();
    return printable(what.substr(what.starts_with("[json.") ? what.find(' ') + 1 : 0, longest));
}

struct Meter {
    std::streamoff position = 0;
    std::streamoff limit = most_part_bytes;
};

// Feeds the parser, which would otherwise take a text of any length into memory.
struct MeteredInput {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::streamoff;
    using pointer = const char*;
    using reference = char;

    char operator*() const { return *next; }
    bool operator==(const MeteredInput& other) const { return next == other.next; }

    MeteredInput& operator++() {
        if (++meter->position > meter->limit) {
            throw InputError(
                fmt::format("a case, or all that is not a case, is larger than {} MiB", most_part_bytes >> 20));
        }
        ++next;
        return *this;
    }

    std::istreambuf_iterator<char> next;
    Meter* meter = nullptr;
};

// Each case is handed over and dropped as soon as it is parsed.
Json parse_without_cases(std::istream& file, const ResultsVisitor& visitor) {
    Meter meter;
    std::array<int, deepest_nesting + 2> members{};  // by depth
    bool among_cases = false;
    std::streamoff start = 0;
    std::streamoff bytes_of_cases = 0;
    const Json::parser_callback_t keep = [&](int depth, Json::parse_event_t event, Json& value) {
        using Event = Json::parse_event_t;
        if (depth > deepest_nesting) {
            throw InputError("it is nested too deeply");
        }
        if (event == Event::object_start || event == Event::array_start) {
            members[depth + 1] = 0;
        }
        among_cases = depth == 1 && event == Event::key ? value == "cases" : among_cases;
        if (among_cases && depth == 2 && event == Event::object_start) {
            start = meter.position - 1;
            meter.limit = start + most_part_bytes;
        } else if (among_cases && depth == 2 && event == Event::object_end) {
            visitor.take_case(read_case(value), value, start, meter.position - start);
            bytes_of_cases += meter.position - start;
            meter.limit = bytes_of_cases + most_part_bytes;
            return false;
        } else if ((event == Event::key || event == Event::object_start) && ++members[depth] > most_members) {
            throw InputError(fmt::format("a list or an object holds more than {} keys and objects", most_members));
        }
        return true;
    };
    return Json::parse(MeteredInput{file, &meter}, MeteredInput{}, keep);
}

}  // namespace

std::string results_path(const std::string& folder) { return std::filesystem::path(folder) / "results.json"; }

std::ifstream open_results(const std::string& folder) {
    const std::string path = results_path(folder);
    if (std::error_code unknown; !std::filesystem::is_regular_file(path, unknown)) {
        throw InputError({folder}, "is not a results folder: there is no results.json in it");
    }
    std::ifstream file(path, std::ios::binary);
    if (!file) {
        throw InputError({path}, fmt::format("cannot be read: {}", std::strerror(errno)));
    }
    return file;
}

std::vector<StoredRun> read_results(const std::string& folder, std::istream& file, const ResultsVisitor& visitor) {
    try {
        Json head = parse_without_cases(file, visitor);
        if (head.at("format") != results_format) {
            throw InputError(fmt::format("format {} needs a newer cellbench", head.at("format").dump()));
        }
        if (head.at("cases") != Json::array()) {
            throw InputError("'cases' is not a list of cases");
        }
        head.erase("cases");
        std::vector<StoredRun> runs;
        for (const Json& run : runs_of(head)) {
            runs.push_back(read_run(run));
        }
        visitor.take_head(head);
        return runs;
    } catch (const Json::exception& error) {
        throw InputError({results_path(folder)}, "cannot be read as results: " + cause_of(error));
    } catch (const InputError& error) {
        throw InputError({results_path(folder)}, "cannot be read as results: " + cause_of(error));
    }
}

StoredCase read_case(const Json& json) {
    StoredCase read;
    read.id = as_text(json.at("id"));
    read.name = plain_file_name(json.contains("name") ? text(json, "name") : read.id);
    read.handset = text(json, "handset");
    read.source = text(json, "source");
    read.failed_step = text(json, "failed_step");
    read.verdict = read_verdict(json, Verdict::inconclusive);
    read.title = text(json, "title");
    read.reason = text(json, "reason");
    read.expected = text(json, "expected");
    read.seen = text(json, "seen");
    read.repetition = count(json, "repetition", 1);
    read.air_seconds = json.value("air_seconds", 0.0);
    read.wall_seconds = json.value("wall_seconds", 0.0);
    for (const char* key : file_keys) {
        if (const std::string name = text(json, key); !name.empty()) {
            read.files.emplace_back(key, plain_file_name(name));
        }
    }
    for (const std::string& number : texts(json, "broken_requirements")) {
        read.broken_requirements.emplace_back(number, text(member(json, "requirements"), number.c_str()));
    }
    for (const auto& [kind, key] : {std::pair{"branch", "branches"},
                                    {"waived", "waived"},
                                    {"deviation", "deviations"},
                                    {"warning", "warnings"},
                                    {"retried", "retried"}}) {
        for (const std::string& remark : texts(json, key)) {
            read.remarks.emplace_back(kind, remark);
        }
    }
    for (const Json& cell : list(json, "cells")) {
        read.cells.push_back({text(cell, "name"), cell.value("arfcn", 0), text(cell, "rai")});
    }
    for (const Json& step : list(json, "steps")) {
        read.steps.push_back({text(step, "step"), text(step, "round"), text(step, "text"), text(step, "added"),
                              text(step, "corrected"), read_verdict(step, Verdict::not_run), step.value("check", false),
                              step.value("silence_s", 0.0), step.value("start_s", 0.0), step.value("end_s", 0.0)});
    }
    return read;
}

Json runs_of(const Json& head) { return head.contains("merged") ? list(head, "merged") : Json::array({head}); }

}  // namespace cellbench::scenarios
