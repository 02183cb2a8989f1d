#include "tools/support/scpi/runs.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "common/text_file.hpp"
#include "scenarios/report/stored_results.hpp"
#include "tools/support/campaign/campaign.hpp"
#include "tools/support/results_folder.hpp"

namespace cellbench::tools::scpi {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

constexpr std::size_t longest_name = 100;
constexpr std::size_t most_file_bytes = 64 << 20;

const std::string& plain_name(const std::string& name) {
    constexpr std::string_view allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._+-";
    if (name.empty() || name.size() > longest_name || name.find_first_not_of(allowed) != name.npos ||
        name.find_first_of(".+-") == 0) {
        throw Error(Code::file_name, "a name has letters, digits and ._+- and starts with a letter or digit");
    }
    return name;
}

// A link is a type of its own here: it could lead out of the root.
fs::file_type type_of(const fs::path& path) {
    std::error_code unknown;
    return fs::symlink_status(path, unknown).type();
}

}  // namespace

Runs::Runs(std::string root, Status& status) : root_(std::move(root)), status_(status) { make_writable_folder(root_); }

std::string Runs::fresh_name(const std::optional<std::string>& wanted) const {
    const auto taken = [&](const std::string& name) {
        std::error_code unknown;
        return fs::exists(fs::symlink_status(fs::path(root_) / name, unknown));
    };
    if (wanted && taken(plain_name(*wanted))) {
        throw Error(Code::file_name, *wanted + " is there already");
    }
    std::string name = wanted.value_or("run-1");
    for (int number = 2; taken(name); ++number) {
        name = fmt::format("run-{}", number);
    }
    return name;
}

void Runs::start_cases(CampaignRequest request, const std::string& name) {
    request.out = fs::path(root_) / name;
    start(name, "results.json", [this, request]() -> std::string_view {
        const ExitStatus status = run_campaign(request, {[this] { return aborted_.load(); }, true});
        if (status != exit_pass) {
            return status == exit_fail ? "FAIL" : "INC";
        }
        return scenarios::StoredResults({request.out}).count(scenarios::Verdict::pass) > 0 ? "PASS" : "NAPP";
    });
}

void Runs::start_measurement(const measure::LiveRequest& request, const std::string& name) {
    const auto measurement = std::make_shared<measure::LiveMeasurement>(request);
    start(name, "measure.json", [this, measurement, name] {
        const SheetFolder folder(fs::path(root_) / name, "measure", false);
        measurement->run({[this] { return aborted_.load(); }});
        const measure::Findings findings = measurement->findings();
        folder.write(findings.sheet);
        constexpr std::string_view verdicts[] = {"NAPP", "PASS", "INC", "FAIL"};
        return verdicts[static_cast<int>(findings.verdict)];
    });
}

void Runs::start(const std::string& name, std::string_view results_file, std::function<std::string_view()> work) {
    thread_ = {};
    name_ = name;
    results_file_ = results_file;
    verdict_ = "INC";
    aborted_ = false;
    running_ = true;
    thread_ = std::jthread([this, work = std::move(work)] {
        try {
            verdict_ = work();
        } catch (const std::exception& error) {
            status_.report({Code::execution, error.what()});
        }
        running_ = false;
    });
}

void Runs::abort() {
    aborted_ = aborted_ || running_;
    thread_ = {};
}

std::string_view Runs::state() const { return running_ ? "RUN" : name_.empty() ? "OFF" : aborted_ ? "ABOR" : "DONE"; }

const std::string& Runs::name() const {
    if (name_.empty()) {
        throw Error(Code::no_data, "nothing has been run");
    }
    return name_;
}

std::string_view Runs::verdict() const {
    name();
    return verdict_;
}

std::string Runs::result(const std::string& json_pointer) const {
    const Json json = Json::parse(file(name(), results_file_));
    try {
        return json.at(Json::json_pointer(json_pointer)).dump(-1, ' ', true);
    } catch (const Json::exception&) {
        throw Error(Code::illegal_value, "the results have nothing at the JSON pointer " + json_pointer);
    }
}

std::string Runs::file(const std::string& folder, const std::string& file_name) const {
    const fs::path path = fs::path(root_) / plain_name(folder) / plain_name(file_name);
    if (type_of(path.parent_path()) != fs::file_type::directory || type_of(path) != fs::file_type::regular) {
        throw Error(Code::file_not_found, folder + "/" + file_name);
    }
    return read_file(path, most_file_bytes);
}

}  // namespace cellbench::tools::scpi
