// The steps in which the network or the user acts.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/text.hpp"
#include "scenarios/engine/preamble.hpp"
#include "scenarios/engine/step_runner.hpp"

namespace cellbench::scenarios {
namespace {

using handset::Action;
using State = station::Progress::State;

constexpr AirTime longest_delivery = 8s;
constexpr AirTime longest_release = 15s;
constexpr AirTime page_interval = 1500ms;
constexpr int page_resends = 5;

}  // namespace

StepRunner::StepRunner(Bench& bench, const Scenario& scenario, const Plan& plan, const Pics& pics,
                       const LinkWatch& watch)
    : bench_(bench),
      scenario_(scenario),
      plan_(plan),
      pics_(pics),
      watch_(watch),
      limits_(bench.station(), scenario),
      inbox_(bench.core(), pics),
      serve_([this] { serve(); }),
      started_(bench.now()),
      unjudged_since_(started_),
      last_moment_{started_, started_} {}

std::size_t StepRunner::run(std::size_t index) {
    index_ = index;
    steps_left_out_ = 0;
    const bool waits_for_handset = step().as<Expect>() != nullptr || step().as<Forbid>() != nullptr ||
                                   step().as<AwaitAssignment>() != nullptr || step().as<Skipped>() != nullptr;
    if (!waits_for_handset) {
        paging_.reset();
    }
    inbox_.look_ahead(std::span(plan_.steps).subspan(index));
    std::visit([this](const auto& action) { perform(action); }, step().action);
    check_limits();
    if (index + 1 + steps_left_out_ == plan_.steps.size()) {
        limits_.warn_of_unused_limits();
    }
    moments_.try_emplace(step().label, Moment{bench_.now(), bench_.now()});
    return steps_left_out_;
}

void StepRunner::serve() {
    inbox_.collect();
    resend_page();
    if (unconfirmed_ && bench_.core().progress(unconfirmed_->ticket).state == State::delivered) {
        unconfirmed_.reset();
    }
    check_limits();
    if (watch_.last(LinkEvent::Kind::integrity_failed) >= started_) {
        fail("a message with a wrong MAC-I, or a SECURITY MODE FAILURE");
    }
    if (bench_.now() - started_ > scenario_.limit) {
        throw CaseEnd{Verdict::inconclusive,
                      fmt::format("the case ran past its limit of {:g} s", seconds_of(scenario_.limit))};
    }
}

// A broken limit stands whether or not a message is still on its way to the handset.
void StepRunner::check_limits() {
    if (const std::optional<CaseEnd>& failure = limits_.failure()) {
        unconfirmed_.reset();
        throw CaseEnd(*failure);
    }
}

// A page can be lost, and one that was lost would pass a silence check.
void StepRunner::resend_page() {
    if (!paging_ || paging_->resends_left == 0 || bench_.cells().quiet_for() < back_in_idle_mode) {
        return;
    }
    const station::Progress progress = bench_.core().progress(paging_->ticket);
    if (progress.state != State::under_way && bench_.now() >= progress.time + page_interval) {
        --paging_->resends_left;
        paging_->ticket = bench_.core().page(paging_->request);
    }
}

void StepRunner::settle(AirTime quiet) {
    // A connection that a step holds open does not end by waiting.
    if (!bench_.core().connection_held()) {
        bench_.settle(quiet, serve_);
    }
}

void StepRunner::mark(Moment moment) {
    last_moment_ = moment;
    moments_[step().label] = moment;
}

void StepRunner::require_active_cell() const {
    if (!bench_.cells().is_on(step().cell)) {
        throw CaseEnd{Verdict::inconclusive, fmt::format("the case has not activated cell {}", cell_name(step().cell))};
    }
}

void StepRunner::perform(const Send& send) {
    require_active_cell();
    station::CoreNetwork& core = bench_.core();

    // A mode B handset hears no packets while it has a connection.
    bench_.wait_until([&] { return !core.connected() || core.connection_held(); }, longest_release, serve_);
    inbox_.drop_accesses();
    const AirTime sent = bench_.now();
    const Message message = core.completed(send.message, step().cell);
    const station::Ticket ticket = core.send(message, step().cell);
    inbox_.note_sent(message, step().cell, ticket);
    unanswered_ = SentMessage{message, step().label, step().cell, ticket};
    unconfirmed_ = send.acknowledged ? unanswered_ : std::nullopt;
    const auto reacted = [&] {
        return std::any_of(inbox_.held().begin(), inbox_.held().end(), [](const station::Arrival& arrival) {
            return arrival.kind == station::Arrival::Kind::message;
        });
    };
    bench_.wait_until([&] { return core.progress(ticket).state != State::under_way || reacted(); }, longest_delivery,
                      serve_);
    mark({sent, bench_.now()});
}

void StepRunner::perform(const PageHandset& page) {
    require_active_cell();
    settle(back_in_idle_mode);
    inbox_.look_ahead(std::span(plan_.steps).subspan(index_ + 1));
    station::PageRequest request = page.request;
    request.cell = step().cell;
    const AirTime sent = send_page(request, page.repeat);
    mark({sent, sent});
}

AirTime StepRunner::send_page(const station::PageRequest& request, bool repeat) {
    const station::Ticket ticket = bench_.core().page(request);
    bench_.wait_until([&] { return bench_.core().progress(ticket).state != State::under_way; }, scenario_.limit,
                      serve_);
    const station::Progress progress = bench_.core().progress(ticket);
    if (progress.state != State::delivered) {
        throw CaseEnd{Verdict::inconclusive, "the cell could not send the page"};
    }
    bench_.wait(progress.time - bench_.now(), serve_);
    paging_ = Paging{request, repeat, ticket, repeat ? page_resends : 0};
    return progress.time;
}

void StepRunner::page_again() {
    const Paging earlier = *std::exchange(paging_, std::nullopt);
    settle(back_in_idle_mode);
    send_page(earlier.request, earlier.repeat);
}

void StepRunner::perform(const ChangeCells& change) {
    settle(end_of_signalling);
    for (const CellChange& cell : change.changes) {
        if (cell.level_dbm) {
            bench_.cells().set_level(cell.cell, *cell.level_dbm, change.ramp);
        }
        if (cell.on) {
            bench_.cells().switch_cell(cell.cell, *cell.on);
        }
    }
    cells_changed_ = bench_.now();
    bench_.wait(change.ramp, serve_);
    moments_[step().label] = {cells_changed_, bench_.now()};
}

void StepRunner::perform(const ConfigureCell& configure) {
    settle(end_of_signalling);
    station::CellSettings settings = bench_.cells().settings(configure.cell);
    apply_cell_settings(configure.settings, pics_, settings);
    bench_.cells().configure(configure.cell, settings);
    cells_changed_ = bench_.now();
    moments_[step().label] = {cells_changed_, cells_changed_};
}

void StepRunner::perform(const OperateHandset& operation) {
    const Action action = operation.request.action;
    if (action == Action::set_mode &&
        (pics_.mode_count() == 1 || bench_.handset().mode == operation.request.value.front())) {
        return;
    }
    settle(end_of_signalling);

    // A handset that is still looking for its cell after a connection may leave its detach out (TS 24.008 4.3.4.1).
    if (const auto closed = watch_.last(LinkEvent::Kind::connection_closed);
        closed && (action == Action::switch_off || action == Action::remove_sim)) {
        bench_.wait(*closed + back_in_idle_mode - bench_.now(), serve_);
    }
    if (action == Action::switch_on || action == Action::insert_sim || action == Action::restore_power) {
        inbox_.forget_requests();
    }
    const AirTime start = bench_.now();
    const std::string answer = bench_.operate(operation.request, serve_);
    just_operated_ = true;
    moments_[step().label] = {start, bench_.now()};
    const auto given = [&](const std::string& wanted) { return answer.find(wanted) != std::string::npos; };
    if (!operation.answers.empty() && std::none_of(operation.answers.begin(), operation.answers.end(), given)) {
        fail(fmt::format("the answer '{}'", answer));
    }
}

// A handset that may not use the cell shows no sign of camping on it, so it is given the PIXIT's time.
void StepRunner::perform(const AwaitPreference&) {
    require_active_cell();
    if (bench_.handset().on && bench_.handset().powered) {
        bench_.wait_until([&] { return watch_.last_access_on(step().cell) >= cells_changed_; },
                          pics_.cell_selection_time, serve_);
    }
}

void StepRunner::perform(const AwaitAssignment&) {
    const auto assigned = [&] { return watch_.last(LinkEvent::Kind::assigned) >= last_moment_.earliest; };
    if (!bench_.wait_until(assigned, longest_delivery, serve_)) {
        throw CaseEnd{Verdict::inconclusive, "the cell did not assign a channel"};
    }
}

void StepRunner::perform(const RepeatPreamble&) {
    const AirTime start = bench_.now();
    run_preamble(bench_, scenario_, pics_, plan_.first_mode, watch_);
    started_ += bench_.now() - start;
    unjudged_since_ = bench_.now();
    inbox_.forget_requests();
    unanswered_.reset();
    unconfirmed_.reset();
}

void StepRunner::perform(const Release& release) {
    const AirTime start = bench_.now();
    bench_.core().release(release.gprs_resumption);
    bench_.wait_until([&] { return !bench_.core().connected(); }, longest_release, serve_);
    inbox_.drop_accesses();
    mark({start, bench_.now()});
}

void StepRunner::perform(const ProtectIntegrity& protect) {
    const AirTime start = bench_.now();
    if (!bench_.core().connected()) {
        throw CaseEnd{Verdict::inconclusive, "there is no connection to protect"};
    }
    bench_.core().start_integrity(protect.domain);
    if (!bench_.wait_until([&] { return watch_.last(LinkEvent::Kind::integrity_started) >= start; }, longest_release,
                           serve_)) {
        end_for_silence(longest_release);
    }
}

void StepRunner::perform(const Wait& wait) { bench_.wait(wait.duration, serve_); }

}  // namespace cellbench::scenarios
