#include "tools/support/campaign/worker.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

#include "scenarios/engine/case_runner.hpp"
#include "scenarios/report/case_recorder.hpp"
#include "scenarios/report/gsmtap.hpp"
#include "tools/support/campaign/uplink_history.hpp"

namespace cellbench::tools {

using scenarios::CaseRecord;
using scenarios::Verdict;

CaseRecord Worker::run(const Job& job) {
    const auto start = std::chrono::steady_clock::now();
    CaseRecord record{.scenario = job.scenario,
                      .name = job.name,
                      .handset = schedule_.rig.handsets[job.handset].name,
                      .repetition = job.repetition};
    const scenarios::Plan plan = scenarios::plan_case(*job.scenario, schedule_.pics[job.handset]);
    handset_identity_.clear();
    if (plan.not_applicable) {
        record.result = unrun_case(plan, Verdict::not_applicable, *plan.not_applicable);
        return record;
    }
    for (int number = 0;; ++number) {
        attempt(job, plan, number, record);
        if (record.result.verdict != Verdict::inconclusive || record.result.radio_lost || number == request_.retries) {
            break;
        }
        record.retried.push_back(record.result.reason);
    }
    record.wall_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return record;
}

void Worker::attempt(const Job& job, const scenarios::Plan& plan, int number, CaseRecord& record) {
    try {
        prepare_lab(job, number);
    } catch (const RigError& error) {
        record.result = unrun_case(plan, Verdict::inconclusive, error.what());
        record.result.radio_lost = true;
        return;
    } catch (const scenarios::CaseEnd& end) {
        record.result = unrun_case(plan, Verdict::inconclusive, "another handset is still on: " + end.reason);
        lab_.reset();
        return;
    }
    record_case(job, plan, record);
}

// A simulated lab is made anew for each case, with just the cells that it needs, unless the handset is to stay.
void Worker::prepare_lab(const Job& job, int attempt) {
    const bool lasting = request_.one_handset || request_.shuffle || schedule_.rig.real_time();
    if (lasting && lab_ && lab_->setup().rat == job.scenario->rat && lab_->setup().handset == job.handset) {
        return;
    }
    std::size_t cells = job.scenario->cells.size();
    if (lasting) {
        for (const Job& other : schedule_.jobs) {
            cells = other.scenario->rat == job.scenario->rat ? std::max(cells, other.scenario->cells.size()) : cells;
        }
    }
    lab_.reset();
    lab_ = std::make_unique<Lab>(
        schedule_.rig, schedule_.pics[job.handset],
        LabSetup{job.scenario->rat, static_cast<int>(cells), job.handset, seed_of(job, request_.seed, attempt)});
    radio_description_ = lab_->radio().description();
    for (const std::string& warning : lab_->warnings()) {
        progress_.warn(warning);
    }
    lab_->hold_other_handsets_off();
}

// A handset that does not say who it is can still be tested.
void Worker::identify_handset() {
    scenarios::Bench& bench = lab_->bench();
    try {
        if (bench.is_automatic(handset::Action::identify)) {
            handset_identity_ = bench.operate({handset::Action::identify}, [] {});
        }
    } catch (const scenarios::CaseEnd& end) {
        progress_.warn(end.reason);
    } catch (const RigError& error) {
        progress_.warn(error.what());
    }
}

void Worker::record_case(const Job& job, const scenarios::Plan& plan, CaseRecord& record) {
    station::Station& station = lab_->station();
    const std::string stem = request_.out + "/" + job.name;
    std::optional<UplinkHistory> history;
    if (request_.save_iq) {
        history.emplace(station.cells());
        history->follow(0);
    }
    const scenarios::Bench::Watching watching(lab_->bench(), [&] {
        if (should_stop_()) {
            throw Stopped{};
        }
        if (history) {
            history->collect();
        }
    });
    station.flush_capture();
    scenarios::CaseRecorder recorder(stem, station.now());
    const EventLog::Subscription recording(station.capture(), [&](const Event& event) { recorder.write(event); });
    const EventLog::Subscription noting(station.log(), [&](const Event& event) { recorder.note(event); });
    std::optional<scenarios::GsmtapSender> live;
    std::optional<EventLog::Subscription> sending;
    if (request_.gsmtap_port) {
        live.emplace(*request_.gsmtap_port);
        sending.emplace(station.capture(), [&](const Event& event) { live->write(event); });
    }

    record.has_iq = false;
    const int strangers_before = station.strangers();
    const scenarios::CaseObserver observer{
        [&](const scenarios::Step& step) {
            progress_.step(job, step);
            recorder.begin_step(step.label, step.round);
            if (history) {
                history->follow(step.cell);
            }
        },
        [&] {
            // The samples would give a stranger's identity away.
            if (history && station.strangers() == strangers_before) {
                history->save(stem, fmt::format("The uplink of {} until its last step ended", job.scenario->id));
                record.has_iq = true;
            }
        },
        [&] { recorder.begin_postamble(); }};
    record.result = run_case(lab_->bench(), *job.scenario, plan, schedule_.pics[job.handset], observer);
    record.cells.clear();
    for (int cell = 0; cell < static_cast<int>(job.scenario->cells.size()); ++cell) {
        record.cells.push_back(station.cells().settings(cell));
    }
    station.flush_capture();
    recorder.close();
    if (!record.result.radio_lost && record.result.failed_step != "preamble") {
        identify_handset();
    }
}

}  // namespace cellbench::tools
