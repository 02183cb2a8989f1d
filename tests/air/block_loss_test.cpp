#include <catch2/catch.hpp>

#include "fpga_host/radio_settings.hpp"
#include "handset/reference/gsm/layer1/cell_link.hpp"
#include "phy/multiframe.hpp"
#include "station/gsm/blocks.hpp"
#include "station/gsm_l1/gsm_cell.hpp"
#include "station/pipeline/pipeline.hpp"

namespace cellbench::test {
namespace {

using namespace handset::gsm;

const station::CellSettings cell;

// Reads every block of the PDCH. These begin at every place of a grid of four frames.
struct BlockCounter final : radio::SoftwareHandset {
    void step(radio::Antenna& antenna, SampleCount now) override {
        transceiver.begin_step(antenna, now);
        const FrameCount first = now / samples_per_frame - phy::bursts_per_block;
        if (first >= 0 && phy::is_radio_block_start(FrameNumber(first))) {
            ++sent[first % 4];
            lost[first % 4] +=
                link.receive_radio_block(link.common_timeslot(station::gsm::pdch_slot), first).valid ? 0 : 1;
        }
    }

    Transceiver transceiver{cell.band, {}};
    CellLink link{transceiver, {.arfcn = cell.arfcn, .bsic = cell.bsic}};
    std::array<int, 4> sent{};
    std::array<int, 4> lost{};
};

TEST_CASE("The share of blocks that cannot be decoded is the block loss that was set, wherever they begin") {
    BlockCounter counter;
    const auto air = radio::open_radio({.air = {.downlink_block_loss = 0.1}}, &counter, 1);
    radio::StreamPlan plan{.carriers = {{cell.arfcn}}};
    air->configure(plan);
    std::vector<station::CellOnCarrier> cells;
    cells.push_back({station::make_gsm_cell(cell), 0});
    station::Pipeline pipeline(*air, plan, std::move(cells));
    pipeline.submit(0, station::SwitchCell{true});
    while (pipeline.now() < 400s) {
        pipeline.advance(400s);
        while (pipeline.poll() != nullptr) {
        }
    }
    for (std::size_t place = 0; place < counter.sent.size(); ++place) {
        CHECK(static_cast<double>(counter.lost[place]) / counter.sent[place] == Approx(0.1).margin(0.012));
    }
}

}  // namespace
}  // namespace cellbench::test
