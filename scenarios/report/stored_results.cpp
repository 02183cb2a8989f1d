#include "scenarios/report/stored_results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <numeric>
#include <set>

#include "common/errors.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"
#include "scenarios/engine/catalogue.hpp"
#include "scenarios/report/results_reader.hpp"

namespace cellbench::scenarios {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

void copy_if_there(const fs::path& from, const fs::path& to) {
    std::error_code error;
    if (fs::is_regular_file(from, error) && !fs::copy_file(from, to, fs::copy_options::overwrite_existing, error)) {
        throw RigError(fmt::format("{}: cannot be written: {}", to.string(), error.message()));
    }
}

// A file is named after its case, which may have a new name now.
void move_case(Json& json, const std::string& name, const fs::path& from, const fs::path& to) {
    static const std::map<std::string, std::string> suffixes = {
        {"pcap", ".pcap"}, {"events", ".events.jsonl"}, {"bursts", ".bursts.csv"}, {"iq", ".sigmf-meta"}};
    const NamedTexts files = read_case(json).files;
    json["name"] = name;
    for (const auto& [key, file] : files) {
        copy_if_there(from / file, to / (name + suffixes.at(key)));
        json[key] = name + suffixes.at(key);
        if (file.ends_with(".sigmf-meta")) {
            copy_if_there((from / file).replace_extension(".sigmf-data"), to / (name + ".sigmf-data"));
        }
    }
}

}  // namespace

std::string verdict_words(Verdict verdict) {
    std::string words(name_of(verdict));
    std::replace(words.begin(), words.end(), '_', ' ');
    return words;
}

Verdict CaseGroup::verdict() const {
    return failures > 0       ? Verdict::fail
           : inconclusive > 0 ? Verdict::inconclusive
           : passes > 0       ? Verdict::pass
                              : Verdict::not_applicable;
}

std::string CaseGroup::outcome() const {
    return applicable() > 1 ? fmt::format("{}/{} passed{}", passes, applicable(), flaky() ? ", flaky" : "")
                            : verdict_words(verdict());
}

StoredResults::StoredResults(const std::vector<std::string>& folders) {
    for (const std::string& folder : folders) {
        read(folder);
    }
    if (sources_.size() > 1) {
        put_in_catalogue_order();
    }
    std::set<std::string> seen_ids;
    std::set<std::string> names;
    std::map<std::string, int> renamings;
    for (std::size_t index = 0; index < cases_.size(); ++index) {
        CaseEntry& entry = cases_[index];
        const std::string given = entry.name;
        while (!names.insert(entry.name).second) {
            entry.name = fmt::format("{}+m{}", given, ++renamings[given] + 1);
        }
        if (seen_ids.insert(entry.id).second) {
            ids_.push_back(entry.id);
        }
        if (std::find(handsets_.begin(), handsets_.end(), entry.handset) == handsets_.end()) {
            handsets_.push_back(entry.handset);
        }
        CaseGroup& group = groups_[{entry.id, entry.handset}];
        group.runs.push_back(index);
        group.passes += entry.verdict == Verdict::pass ? 1 : 0;
        group.failures += entry.verdict == Verdict::fail ? 1 : 0;
        group.inconclusive += entry.verdict == Verdict::inconclusive ? 1 : 0;
    }
}

// The file stays open, so a run that replaces it meanwhile does not move the cases.
void StoredResults::read(const std::string& folder) {
    std::error_code unknown;
    for (const Source& earlier : sources_) {
        if (fs::equivalent(earlier.folder, folder, unknown)) {
            throw InputError({folder}, "is given twice");
        }
    }
    Source& source = sources_.emplace_back(Source{folder, open_results(folder)});
    const auto take_case = [&](const CaseEntry& entry, const Json&, std::streamoff offset, std::streamoff size) {
        cases_.push_back(entry);
        places_.push_back({sources_.size() - 1, offset, size});
    };
    const auto take_head = [&](const Json& head) { source.head = head.dump(); };
    const std::vector<StoredRun> runs = read_results(folder, source.file, {take_case, take_head});
    runs_.insert(runs_.end(), runs.begin(), runs.end());
}

void StoredResults::put_in_catalogue_order() {
    std::vector<std::size_t> order(cases_.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
        return cases_[a].id != cases_[b].id ? comes_before(cases_[a].id, cases_[b].id)
                                            : strverscmp(cases_[a].name.c_str(), cases_[b].name.c_str()) < 0;
    });
    std::vector<CaseEntry> cases;
    std::vector<Place> places;
    for (const std::size_t index : order) {
        cases.push_back(cases_[index]);
        places.push_back(places_[index]);
    }
    cases_ = std::move(cases);
    places_ = std::move(places);
}

std::string StoredResults::text_of(std::size_t index) const {
    const Place& place = places_.at(index);
    const Source& source = sources_[place.source];
    std::string json(static_cast<std::size_t>(place.size), '\0');
    source.file.clear();
    if (!source.file.seekg(place.offset).read(json.data(), place.size)) {
        throw InputError({results_path(source.folder)}, "changed while it was being read");
    }
    return json;
}

StoredCase StoredResults::load(std::size_t index) const {
    StoredCase read = read_case(Json::parse(text_of(index)));
    read.name = cases_[index].name;
    read.folder = sources_[places_[index].source].folder;
    return read;
}

std::size_t StoredResults::count(Verdict verdict) const {
    return static_cast<std::size_t>(
        std::count_if(cases_.begin(), cases_.end(), [&](const CaseEntry& entry) { return entry.verdict == verdict; }));
}

std::string StoredResults::tally() const {
    return fmt::format("{} pass, {} fail, {} inconclusive, {} not applicable", count(Verdict::pass),
                       count(Verdict::fail), count(Verdict::inconclusive), count(Verdict::not_applicable));
}

const CaseGroup* StoredResults::group(const std::string& id, const std::string& handset) const {
    const auto found = groups_.find({id, handset});
    return found != groups_.end() ? &found->second : nullptr;
}

std::size_t StoredResults::run_with(const CaseGroup& group, Verdict verdict) const {
    const auto found = std::find_if(group.runs.begin(), group.runs.end(),
                                    [&](std::size_t run) { return cases_[run].verdict == verdict; });
    return found != group.runs.end() ? *found : group.runs.front();
}

std::pair<const StoredRun*, const StoredHandset*> StoredResults::setup_of(const std::string& handset) const {
    for (const StoredRun& run : runs_) {
        for (const StoredHandset& listed : run.handsets) {
            if (listed.name == handset) {
                return {&run, &listed};
            }
        }
    }
    return {};
}

std::vector<std::string> StoredResults::gaps() const {
    constexpr std::string_view shard_option = "--shard=";
    constexpr std::int64_t most_shards = 1000;
    std::size_t planned = 0;
    std::map<std::int64_t, std::set<std::int64_t>> shards_by_total;
    for (const StoredRun& run : runs_) {
        planned += run.planned;
        for (const std::string_view word : run.arguments) {
            if (word.starts_with(shard_option)) {
                const std::vector<std::string_view> parts = split(word.substr(shard_option.size()), '/');
                shards_by_total[parse_integer(parts.back()).value_or(0)].insert(
                    parse_integer(parts.front()).value_or(0));
            }
        }
    }
    std::vector<std::string> found;
    if (planned > cases_.size()) {
        found.push_back(fmt::format("{} of the {} planned case runs did not finish", planned - cases_.size(), planned));
    }
    // A shard by itself is whole as what it is.
    for (const auto& [total, shards] : shards_by_total) {
        for (std::int64_t shard = 1; runs_.size() > 1 && shard <= std::min(total, most_shards); ++shard) {
            if (!shards.contains(shard)) {
                found.push_back(fmt::format("shard {}/{} is missing", shard, total));
            }
        }
    }
    return found;
}

void StoredResults::save_merged(const std::string& folder) const {
    Json runs = Json::array();
    for (const Source& source : sources_) {
        for (const Json& run : runs_of(Json::parse(source.head))) {
            runs.push_back(run);
        }
    }
    Json head = runs.empty() ? Json{{"format", results_format}} : runs.front();
    head.erase("arguments");
    head["planned"] = std::accumulate(runs_.begin(), runs_.end(), std::size_t{0},
                                      [](std::size_t sum, const StoredRun& run) { return sum + run.planned; });
    head["complete"] = gaps().empty();
    Json& handsets = head["handsets"] = Json::array();
    for (const Json& run : runs) {
        for (const Json& handset : run.value("handsets", Json::array())) {
            if (std::find(handsets.begin(), handsets.end(), handset) == handsets.end()) {
                handsets.push_back(handset);
            }
        }
    }
    head["merged"] = runs;
    std::string opening = head.dump(1);
    opening.resize(opening.rfind('\n'));
    write_file_atomically(results_path(folder), [&](std::FILE* file) {
        std::fprintf(file, "%s,\n \"cases\": [", opening.c_str());
        for (std::size_t index = 0; index < cases_.size(); ++index) {
            Json json = Json::parse(text_of(index));
            move_case(json, cases_[index].name, sources_[places_[index].source].folder, folder);
            std::fprintf(file, "%s\n  %s", index == 0 ? "" : ",", json.dump().c_str());
        }
        std::fputs("\n ]\n}\n", file);
    });
}

}  // namespace cellbench::scenarios
