#include "tools/support/timing/rig_timing.hpp"

#include <algorithm>
#include <numeric>

#include "station/gsm_l1/gsm_cell.hpp"
#include "station/pipeline/pipeline.hpp"
#include "tools/support/interruption.hpp"

namespace cellbench::tools {
namespace {

constexpr int safety_factor = 2;

}  // namespace

std::int64_t LeadTrial::faults() const {
    return std::accumulate(statistics.faults.begin(), statistics.faults.end(), std::int64_t{0});
}

std::vector<AirTime> leads_to_try() { return {96ms, 59ms, 40ms, 31ms, 22ms, 17ms, 13ms, 8ms, 3ms}; }

std::optional<LeadTrial> try_lead(radio::RadioSettings settings, radio::StreamPlan plan, AirTime lead,
                                  AirTime duration) {
    settings.lead = lead;
    settings.simulation.paced = true;
    const auto radio = radio::open_radio(settings, nullptr, 1);
    radio->configure(plan);
    std::vector<station::CellOnCarrier> cells;
    for (const radio::Carrier& carrier : plan.carriers) {
        const station::CellSettings cell = {
            .band = *plan.band, .arfcn = static_cast<std::uint16_t>(*carrier.arfcn), .barred = true};
        cells.push_back({station::make_gsm_cell(cell), static_cast<int>(cells.size())});
    }
    station::Pipeline pipeline(*radio, plan, std::move(cells), settings.cpus);
    for (int cell = 0; cell < std::ssize(plan.carriers); ++cell) {
        pipeline.submit(cell, station::SetLevel{static_cast<float>(plan.max_level_dbm)});
        pipeline.submit(cell, station::SwitchCell{true});
    }
    while (pipeline.now() < duration) {
        if (interrupted()) {
            return std::nullopt;
        }
        if (!pipeline.advance({})) {
            throw RigError("the radio was lost");
        }
        while (pipeline.poll() != nullptr) {
        }
    }
    return LeadTrial{lead, radio->description(), pipeline.statistics(), pipeline.warnings()};
}

std::optional<AirTime> safe_lead(const std::vector<LeadTrial>& trials) {
    AirTime slowest{};
    // A link's steady delay shows in no response, only in the faults of the leads that are shorter than it.
    AirTime longest_with_faults{};
    for (const LeadTrial& trial : trials) {
        longest_with_faults = std::max(longest_with_faults, trial.faults() > 0 ? trial.statistics.lead : AirTime{});
        slowest = std::max(slowest, trial.statistics.response.percentile(1));
    }
    std::optional<AirTime> safe;
    for (const LeadTrial& trial : trials) {
        if (trial.statistics.lead <= longest_with_faults + safety_factor * slowest) {
            break;
        }
        safe = trial.setting;
    }
    return safe;
}

}  // namespace cellbench::tools
