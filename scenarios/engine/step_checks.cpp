// The steps that judge the handset.
#include <fmt/core.h>

#include <algorithm>

#include "scenarios/engine/step_runner.hpp"
#include "station/core/default_answers.hpp"

namespace cellbench::scenarios {
namespace {

using station::Arrival;
using State = station::Progress::State;

// T3322, T3350, T3360 and T3370, with their four retransmissions (TS 24.008 11.2.2).
constexpr AirTime network_timer = 6s;
constexpr int network_resends = 4;

// From a timer's end to the first access burst that is heard, of which some may be lost.
constexpr AirTime access_allowance = 2s;

// And from there to the whole message, with a second try at the channel.
constexpr AirTime transfer_allowance = 15s;

AirTime scaled(AirTime time, double factor) { return from_seconds(seconds_of(time) * factor); }

const Pattern* naming(const std::vector<Pattern>& patterns, const Arrival& arrival) {
    const Pattern* named = nullptr;
    for (const Pattern& pattern : patterns) {
        if (pattern.matches(arrival)) {
            return &pattern;
        }
        named = pattern.names(arrival) ? &pattern : named;
    }
    return named;
}

bool is_reply(const Pattern& pattern) {
    const std::string& name = pattern.name();
    return pattern.domain() == Domain::ps &&
           (name.ends_with("COMPLETE") || name.ends_with("RESPONSE") || name.ends_with("ACCEPT"));
}

}  // namespace

void StepRunner::perform(const Expect& expect) {
    const AirTime start = bench_.now();
    if (!expect.since.empty() && !moments_.contains(expect.since)) {
        throw CaseEnd{Verdict::inconclusive,
                      fmt::format("step {}, from which the timer runs, was left out", expect.since)};
    }
    const Moment reference = expect.since.empty() ? last_moment_ : moments_.at(expect.since);
    const AirTime due =
        expect.timer ? reference.latest + scaled(expect.timer->nominal, 1 + expect.timer->tolerance) + access_allowance
                     : start + expect.within.value_or(pics_.response_time);
    int resends_left = network_resends;
    std::optional<Arrival> arrival;
    const auto arrived = [&] {
        resend_unanswered(expect, resends_left);
        return (arrival = take_expected(expect)).has_value();
    };
    // A message that is on its way when it falls due is waited for.
    const auto under_way = [&] {
        return watch_.last_access_on(step().cell) >= std::max(start, due - transfer_allowance);
    };
    if (!bench_.wait_until(arrived, due - start, serve_) && under_way() && (expect.timer || expect.optional)) {
        bench_.wait_until([&] { return arrived() || bench_.cells().quiet_for() > network_timer; }, transfer_allowance,
                          serve_);
    }
    if (!arrival && expect.optional) {
        steps_left_out_ = expect.dependent_steps;
        return;
    }
    if (!arrival) {
        end_for_silence(bench_.now() - (expect.timer ? reference.latest : start));
    }
    judge(expect, *arrival, reference);
    inbox_.note_taken(*arrival);
    mark({arrival->first_access - access_allowance, arrival->time});
    if (arrival->kind != Arrival::Kind::access) {
        paging_.reset();
        unconfirmed_.reset();
        inbox_.drop_accesses();
    }
    if (arrival->tlli && station::is_background_traffic(*arrival)) {
        station::answer_background_traffic(bench_.core(), *arrival);
    }
    unanswered_.reset();
    just_operated_ = false;
    unjudged_since_ = bench_.now();
}

// Messages come in order within a domain. One of the other domain may overtake, if a later step expects it.
std::optional<Arrival> StepRunner::take_expected(const Expect& expect) {
    auto& held = inbox_.held();
    for (auto next = held.begin(); next != held.end(); ++next) {
        check_form(*next);
        const Pattern* pattern = naming(expect.patterns, *next);
        if (pattern != nullptr && (!expect.optional || pattern->matches(*next))) {
            const Arrival arrival = *next;
            held.erase(next);
            return arrival;
        }
        const bool overtakes = next->domain != expect.patterns.front().domain() && inbox_.expected_later(*next);
        if (next->kind != Arrival::Kind::access && !expect.optional && !overtakes) {
            fail_on(*next);
        }
    }
    return std::nullopt;
}

void StepRunner::resend_unanswered(const Expect& expect, int& resends_left) {
    if (!unanswered_ || resends_left == 0 || expect.optional || !is_reply(expect.patterns.front())) {
        return;
    }
    const station::Progress progress = bench_.core().progress(unanswered_->ticket);
    if (progress.state != State::under_way && bench_.now() >= progress.time + network_timer) {
        --resends_left;
        unanswered_->ticket = bench_.core().send(unanswered_->message, unanswered_->cell, true);
        if (unconfirmed_) {
            unconfirmed_->ticket = unanswered_->ticket;
        }
    }
}

void StepRunner::judge(const Expect& expect, const Arrival& arrival, const Moment& reference) {
    if (arrival.cell != step().cell) {
        fail_on(arrival, ", not on cell " + cell_name(step().cell));
    }
    const Pattern& pattern = *naming(expect.patterns, arrival);
    const auto mismatch = pattern.mismatch(arrival);
    if (arrival.tlli_presumed && pattern.checks("tlli") && (!mismatch || mismatch->starts_with("tlli "))) {
        throw CaseEnd{Verdict::inconclusive,
                      "every control acknowledgement was lost, so the handset's TLLI is not known"};
    }
    if (mismatch) {
        fail_on(arrival, " with " + *mismatch);
    }
    if (!expect.timer) {
        return;
    }
    const auto [nominal, tolerance] = *expect.timer;
    const AirTime longest = arrival.time - reference.earliest;
    const AirTime shortest = arrival.first_access - access_allowance - reference.latest;
    if (longest < scaled(nominal, 1 - tolerance) || shortest > scaled(nominal, 1 + tolerance)) {
        fail_on(arrival, fmt::format(" after {:.1f} s", seconds_of(arrival.first_access - reference.latest)));
    }
    if (const auto fault = watch_.radio_fault_since(reference.earliest)) {
        throw CaseEnd{Verdict::inconclusive,
                      fmt::format("the radio was not sound ({}), so an earlier message may have gone unheard", *fault)};
    }
}

void StepRunner::end_for_silence(AirTime waited) const {
    const std::string seen =
        fmt::format("nothing for {:.0f} s: {}", seconds_of(waited), watch_.diagnosis(unjudged_since_));
    if (just_operated_ && bench_.late_failure()) {
        throw CaseEnd{Verdict::inconclusive, "the handset refused the action: " + *bench_.late_failure(), step().text,
                      seen};
    }
    if (watch_.link_failed_since(unjudged_since_) || !(watch_.ever_heard() || bench_.has_simulated_path())) {
        throw CaseEnd{Verdict::inconclusive, watch_.diagnosis(unjudged_since_), step().text, seen};
    }
    fail(seen);
}

// After a page an access is the forbidden answer, unless it turns out to bring the handset's own business. Such
// traffic may also hide an answer, or make the handset miss the page, so the silence then counts for nothing: false.
bool StepRunner::keeps_silence(const Forbid& forbid) {
    const AirTime end = bench_.now() + forbid.duration;
    bool interrupted = false;
    const auto is_over = [&] {
        interrupted = paging_ && inbox_.drop_accesses_for_own_business();
        bool undecided = false;
        for (const Arrival& arrival : inbox_.held()) {
            check_form(arrival);
            const Pattern* pattern = naming(forbid.patterns, arrival);
            const bool is_access = arrival.kind == Arrival::Kind::access;
            const bool out_of_place = !is_access && !inbox_.expected_later(arrival);
            if (paging_ && is_access && bench_.now() < arrival.time + network_timer) {
                undecided = true;
            } else if (pattern != nullptr && pattern->matches(arrival)) {
                fail_on(arrival);
            }
            if (out_of_place) {
                fail_on(arrival, ", which has no place here either");
            }
        }
        return interrupted || (!undecided && bench_.now() >= end);
    };
    if (!bench_.wait_until(is_over, forbid.duration, serve_)) {
        bench_.wait_until(is_over, scenario_.limit, serve_);
    }
    return !interrupted;
}

void StepRunner::perform(const Forbid& forbid) {
    while (!keeps_silence(forbid)) {
        page_again();
    }
    if (const auto fault = watch_.radio_fault_since(unjudged_since_)) {
        throw CaseEnd{Verdict::inconclusive,
                      fmt::format("the radio was not sound ({}), so the silence proves nothing", *fault)};
    }
    if (unconfirmed_ && !unconfirmed_->message.name().ends_with("REJECT")) {
        throw CaseEnd{Verdict::inconclusive, *doubt() + ", so the silence proves nothing"};
    }
    unanswered_.reset();
    just_operated_ = false;
    unjudged_since_ = bench_.now();
}

void StepRunner::check_form(const Arrival& arrival) {
    if (const auto fault = inbox_.coding_fault(arrival)) {
        fail_on(arrival, fmt::format(", malformed: {} (waiver: {})", fault->text(), fault->name()));
    }
}

std::optional<std::string> StepRunner::doubt() const {
    if (unconfirmed_) {
        return fmt::format("the handset never acknowledged the {} of step {}", unconfirmed_->message.name(),
                           unconfirmed_->label);
    }
    return std::nullopt;
}

void StepRunner::fail_on(const Arrival& arrival, const std::string& detail) {
    bench_.core().log_arrival(arrival, false);
    const auto cell = static_cast<std::size_t>(arrival.cell);
    fail(fmt::format("{} on cell {}{}", arrival_text(arrival),
                     cell < scenario_.cells.size() ? cell_name(arrival.cell) : "?", detail));
}

void StepRunner::fail(const std::string& seen) const { throw CaseEnd{Verdict::fail, "", step().text, seen}; }

}  // namespace cellbench::scenarios
