#include "station/pipeline/pipeline.hpp"

#include <fmt/core.h>

#include <deque>

#include "common/errors.hpp"
#include "station/pipeline/drivers.hpp"

namespace cellbench::station {

class Pipeline::Implementation {
public:
    Implementation(radio::Radio& radio, const radio::StreamPlan& plan, std::vector<CellOnCarrier> cells,
                   const std::vector<int>& cpus)
        : stages(radio, plan, std::move(cells)), radio_(radio) {
        radio.start();
        driver = radio.real_time() ? make_threaded_driver(radio, stages, cpus) : make_stepped_driver(radio, stages);
    }

    ~Implementation() {
        driver.reset();
        radio_.stop();
    }

    void submit(const Stages::AddressedCommand& command) {
        waiting_commands_.push_back(command);
        pass_commands();
    }

    bool advance(AirTime until) {
        while (!lost_) {
            pass_commands();
            const bool running = driver->settle_beyond(totals.frames);
            if (running) {
                ++totals.frames;
                now = stages.plan().time_of_frame(totals.frames);
            }
            collect_faults(running);
            if (now >= until || stages.has_event() || !faults_.empty() || stages.has_samples()) {
                break;
            }
        }
        return !lost_;
    }

    // Faults come first, so that nothing is judged without them; but nothing follows the loss of the radio.
    const CellEvent* poll() {
        if (!faults_.empty() && !(lost_ && stages.has_event())) {
            event_ = faults_.front();
            faults_.pop_front();
            return &event_;
        }
        if (!stages.take_event(event_)) {
            return nullptr;
        }
        const auto* burst = std::get_if<BurstEvent>(&event_.what);
        if (burst != nullptr && (burst->channel == Channel::rach || burst->channel == Channel::prach)) {
            double& mean = totals.mean_access_delay_symbols;
            mean += (burst->timing_symbols - mean) / static_cast<double>(++totals.accesses);
        }
        return &event_;
    }

    Stages stages;
    std::unique_ptr<Driver> driver;
    PipelineStatistics totals;
    AirTime now{};
    IqChunk chunk;

private:
    void pass_commands() {
        while (!waiting_commands_.empty() && stages.submit(waiting_commands_.front())) {
            waiting_commands_.pop_front();
        }
    }

    void report(std::string_view kind, AirTime from, AirTime to, bool lost) {
        faults_.push_back({.time = from, .what = RadioFaultEvent{kind, to, lost}});
        lost_ = lost;
    }

    void collect_faults(bool running) {
        while (!lost_) {
            const std::optional<radio::RadioFault> fault = radio_.poll_fault();
            if (!fault) {
                break;
            }
            ++totals.faults[static_cast<int>(fault->kind)];
            if (fault->downlink || fault->uplink) {
                report(name_of(fault->kind), fault->from, fault->to, fault->kind == radio::FaultKind::lost);
            }
        }
        if (!lost_ && !running) {
            ++totals.faults[static_cast<int>(radio::FaultKind::lost)];
            report(name_of(radio::FaultKind::lost), now, now, true);
        }
        // With an event missing, no verdict can be trusted.
        if (!lost_ && stages.lost_events()) {
            report("event_overflow", now, now, true);
        }
    }

    radio::Radio& radio_;
    std::deque<Stages::AddressedCommand> waiting_commands_;
    std::deque<CellEvent> faults_;
    CellEvent event_;
    bool lost_ = false;
};

Pipeline::Pipeline(radio::Radio& radio, const radio::StreamPlan& plan, std::vector<CellOnCarrier> cells,
                   const std::vector<int>& cpus)
    : implementation_(std::make_unique<Implementation>(radio, plan, std::move(cells), cpus)) {}

Pipeline::~Pipeline() = default;

void Pipeline::submit(int cell, const CellCommand& command) {
    constexpr double rounding_db = 0.01;
    const Stages& stages = implementation_->stages;
    if (cell < 0 || cell >= stages.cell_count()) {
        throw std::out_of_range(fmt::format("there is no cell {}", cell));
    }
    const auto* level = std::get_if<SetLevel>(&command);
    if (level != nullptr && level->level_dbm > stages.plan().max_level_dbm + rounding_db) {
        throw InputError(fmt::format("a level of {:g} dBm is above the {:g} dBm that the radio was set up for",
                                     level->level_dbm, stages.plan().max_level_dbm));
    }
    implementation_->submit({cell, command});
}

AirTime Pipeline::latency() const {
    const Stages& stages = implementation_->stages;
    return stages.plan().time_of_frame(stages.lead_frames());
}

AirTime Pipeline::now() const { return implementation_->now; }

bool Pipeline::advance(AirTime until) { return implementation_->advance(until); }

const CellEvent* Pipeline::poll() { return implementation_->poll(); }

void Pipeline::tap(Tap tap, unsigned carriers) { implementation_->stages.tap(tap, carriers); }

const IqChunk* Pipeline::poll_samples() {
    return implementation_->stages.take_samples(implementation_->chunk) ? &implementation_->chunk : nullptr;
}

void Pipeline::impair(int carrier, const Impairment& impairment) {
    implementation_->stages.impairer(carrier).set(impairment, implementation_->driver->transmitted());
}

PipelineStatistics Pipeline::statistics() const {
    const Stages& stages = implementation_->stages;
    PipelineStatistics statistics = implementation_->totals;
    statistics.lead = latency() - stages.plan().time_of(stages.uplink_end(0));
    implementation_->driver->add_statistics(statistics);
    return statistics;
}

std::vector<std::string> Pipeline::warnings() const {
    constexpr double notable_bias_symbols = 0.75;
    std::vector<std::string> warnings = implementation_->driver->warnings();
    const double bias = implementation_->totals.mean_access_delay_symbols;
    if (std::abs(bias) >= notable_bias_symbols) {
        warnings.push_back(
            fmt::format("access bursts arrive {:+.1f} symbols ({:+.1f} us) off their slots; on a short path that is an "
                        "error in the rig's loop_delay, which 'cellbench timing' measures",
                        bias, bias / gsm_symbol_rate * 1e6));
    }
    return warnings;
}

}  // namespace cellbench::station
