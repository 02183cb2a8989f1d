#include "station/cell_factory.hpp"

#include "common/random.hpp"
#include "phy/wcdma/carrier.hpp"
#include "station/gsm_l1/gsm_cell.hpp"
#include "station/umts/umts_cell.hpp"

namespace cellbench::station {
namespace {

void set_up_gsm(CellSettings& cell, std::size_t index, const StationPlan& plan, const radio::StreamPlan& stream) {
    constexpr int colour_codes = 8;
    cell.band = plan.band;
    cell.arfcn = static_cast<std::uint16_t>(*stream.carriers[index].arfcn);
    cell.bsic = static_cast<std::uint8_t>(colour_codes + (cell.bsic + index) % colour_codes);
    cell.combination = plan.combination;
    for (const radio::Carrier& carrier : stream.carriers) {
        cell.neighbour_list.at(cell.neighbour_count++) = static_cast<std::uint16_t>(*carrier.arfcn);
    }
}

// The scrambling codes and the least level are the defaults of TS 34.108 6.1.
void set_up_umts(CellSettings& cell, std::size_t index, const StationPlan& plan, const radio::StreamPlan& stream) {
    constexpr std::int8_t least_level_dbm = -79;
    const auto code_of = [](std::size_t number) { return static_cast<std::uint16_t>(100 + 50 * number); };
    cell.arfcn = static_cast<std::uint16_t>(*stream.carriers.front().arfcn);
    cell.scrambling_code = code_of(index);
    cell.least_access_level_dbm = least_level_dbm;
    for (std::size_t number = 0; number < plan.arfcns.size(); ++number) {
        cell.neighbour_list.at(cell.neighbour_count++) = code_of(number);
    }
}

}  // namespace

radio::StreamPlan stream_plan_for(const StationPlan& plan) {
    if (plan.rat == Rat::umts) {
        return umts_stream_plan(plan.uarfcn.value_or(phy::wcdma::default_uarfcn), static_cast<int>(plan.arfcns.size()),
                                plan.max_level_dbm);
    }
    radio::StreamPlan stream{.band = plan.band, .max_level_dbm = plan.max_level_dbm};
    for (const std::optional<int>& arfcn : plan.arfcns) {
        stream.carriers.push_back({arfcn});
    }
    return stream;
}

std::vector<CellSettings> initial_settings_for(const StationPlan& plan, const radio::StreamPlan& stream) {
    Random random(plan.seed);
    std::vector<CellSettings> cells(plan.arfcns.size());
    for (std::size_t i = 0; i < cells.size(); ++i) {
        CellSettings& cell = cells[i];
        cell.rat = plan.rat;
        cell.cell_identity = static_cast<std::uint16_t>(i + 1);
        cell.first_frame = plan.first_frame.value_or(FrameNumber(random.below(FrameNumber::hyperframe)));
        (plan.rat == Rat::gsm ? set_up_gsm : set_up_umts)(cell, i, plan, stream);
    }
    return cells;
}

std::vector<CellOnCarrier> make_cells(const StationPlan& plan, const std::vector<CellSettings>& settings) {
    std::vector<CellOnCarrier> cells;
    if (plan.rat == Rat::umts) {
        for (std::unique_ptr<Cell>& cell : make_umts_cells(settings, plan.seed)) {
            cells.push_back({std::move(cell), 0});
        }
        return cells;
    }
    for (std::size_t index = 0; index < settings.size(); ++index) {
        cells.push_back({make_gsm_cell(settings[index]), static_cast<int>(index)});
    }
    return cells;
}

}  // namespace cellbench::station
