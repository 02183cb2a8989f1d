#include "tools/support/campaign/campaign.hpp"

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <thread>

#include "common/text.hpp"
#include "phy/simd.hpp"
#include "scenarios/report/results_reader.hpp"
#include "tools/support/campaign/worker.hpp"
#include "tools/support/report_files.hpp"
#include "tools/support/results_folder.hpp"
#include "tools/support/version.hpp"

namespace cellbench::tools {
namespace {

namespace fs = std::filesystem;
using scenarios::ResultsFile;
using scenarios::Verdict;

// A run that was killed before its first results were written resumes from nothing.
std::optional<ResultsFile::Earlier> earlier_run(const CampaignRequest& request) {
    if (!fs::exists(scenarios::results_path(request.out)) || request.overwrite) {
        return std::nullopt;
    }
    if (!request.resume) {
        throw InputError({request.out}, "already holds results; choose another folder, or add --resume or --overwrite");
    }
    ResultsFile::Earlier earlier = ResultsFile::read(request.out);
    if (earlier.arguments != request.arguments()) {
        throw InputError({request.out}, "holds the results of another run: " + joined(earlier.arguments, " "));
    }
    return earlier;
}

scenarios::RunRecord run_record(const CampaignRequest& request, const Schedule& schedule) {
    const Rig& rig = schedule.rig;
    scenarios::RunRecord run{.version = std::string(version()),
                             .simd = std::string(phy::simd_target()),
                             .arguments = request.arguments(),
                             .seed = request.seed,
                             .rig_name = rig.name,
                             .rig_text = rig.text,
                             .band = std::string(name_of(rig.station.band)),
                             .simulated = rig.radio.has_software_handset(),
                             .faults = rig.reference.faults,
                             .habits = rig.reference.habits,
                             .planned = schedule.jobs.size()};
    for (std::size_t i = 0; i < rig.handsets.size(); ++i) {
        run.handsets.push_back({.name = rig.handsets[i].name, .pics = schedule.pics[i]});
    }
    return run;
}

class Campaign {
public:
    Campaign(const CampaignRequest& request, const CampaignControl& control)
        : request_(request), control_(control), schedule_(request), progress_(schedule_, control.quiet) {}

    ExitStatus run() {
        const bool one_at_a_time = schedule_.rig.real_time() || request_.one_handset || request_.shuffle;
        if (request_.jobs > 1 && one_at_a_time) {
            throw InputError("--jobs needs a rig in virtual time, and a fresh handset for each case");
        }
        const FileLock lock = lock_results_folder(request_.out);
        open_results();
        progress_.announce();
        {
            std::vector<std::jthread> others;
            for (int i = 1; i < request_.jobs; ++i) {
                others.emplace_back([this] { work(); });
            }
            work();
        }
        if (error_) {
            report_despite_error();
            std::rethrow_exception(error_);
        }
        results_->save();
        write_report_files(request_.out);
        progress_.summarise(request_.out);
        if (progress_.count(Verdict::fail) > 0) {
            return exit_fail;
        }
        return progress_.count(Verdict::inconclusive) > 0 || stopping_ ? exit_inconclusive : exit_pass;
    }

private:
    void report_despite_error() const {
        try {
            write_report_files(request_.out);
        } catch (const std::runtime_error&) {
            // The error that ended the run is the one to tell.
        }
    }

    void open_results() {
        const std::optional<ResultsFile::Earlier> earlier = earlier_run(request_);
        results_.emplace(request_.out, run_record(request_, schedule_),
                         earlier ? std::optional(earlier->started) : std::nullopt);
        std::map<std::string_view, const ResultsFile::Finished*> finished;
        if (earlier) {
            for (const ResultsFile::Finished& entry : earlier->cases) {
                finished[entry.name] = &entry;
            }
        }
        for (std::size_t position = 0; position < schedule_.jobs.size(); ++position) {
            const auto found = finished.find(schedule_.jobs[position].name);
            if (found == finished.end()) {
                pending_.push_back(position);
            } else {
                results_->keep(position, *found->second);
                progress_.finished_earlier(schedule_.jobs[position], found->second->verdict);
            }
        }
    }

    void work() {
        try {
            Worker worker(request_, schedule_, progress_, [this] { return stopping_ || control_.should_stop(); });
            for (std::size_t next = next_++; next < pending_.size() && !stopping_; next = next_++) {
                const Job& job = schedule_.jobs[pending_[next]];
                keep(pending_[next], worker, worker.run(job));
            }
        } catch (const Stopped&) {
            stopping_ = true;
        } catch (const std::exception&) {
            const std::lock_guard lock(mutex_);
            error_ = std::current_exception();
            stopping_ = true;
        }
    }

    void keep(std::size_t position, const Worker& worker, const scenarios::CaseRecord& record) {
        const Job& job = schedule_.jobs[position];
        const std::lock_guard lock(mutex_);
        scenarios::RunRecord& run = results_->run();
        run.radio = run.radio.empty() ? worker.radio_description() : run.radio;
        std::string& identity = run.handsets[job.handset].identity;
        identity = identity.empty() ? worker.handset_identity() : identity;
        results_->add(position, record);
        results_->save();
        remove_report_files(request_.out);
        progress_.finished(job, record);
        stopping_ = stopping_ || record.result.radio_lost;
    }

    const CampaignRequest& request_;
    const CampaignControl& control_;
    const Schedule schedule_;
    Progress progress_;
    std::optional<ResultsFile> results_;
    std::vector<std::size_t> pending_;
    std::atomic<std::size_t> next_ = 0;
    std::atomic<bool> stopping_ = false;
    std::mutex mutex_;
    std::exception_ptr error_;
};

}  // namespace

ExitStatus run_campaign(const CampaignRequest& request, const CampaignControl& control) {
    return Campaign(request, control).run();
}

}  // namespace cellbench::tools
