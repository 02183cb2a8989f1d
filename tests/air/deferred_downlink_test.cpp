#include <algorithm>
#include <catch2/catch.hpp>

#include "common/random.hpp"
#include "fpga_host/radio_settings.hpp"
#include "station/gsm_l1/gsm_cell.hpp"
#include "station/pipeline/pipeline.hpp"

namespace cellbench::test {
namespace {

using namespace station;

// At each step it listens to a random span of what the antenna still has, somewhere about the first two carriers.
struct Eavesdropper final : radio::SoftwareHandset {
    void step(radio::Antenna& antenna, SampleCount now) override {
        constexpr int history = radio::Antenna::history_steps * samples_per_frame;
        const int count = 1 + random.below(2 * samples_per_frame);
        heard.resize(heard.size() + count);
        antenna.receive(hz + random.uniform(0, 600e3), now - count - random.below(history - count),
                        std::span(heard).last(count));
    }

    double hz = 0;
    Random random{1};
    std::vector<Sample> heard;
};

std::vector<Sample> overheard(bool tapped, double delay_symbols) {
    Eavesdropper listener;
    const auto air = radio::open_radio({.air = {.delay_symbols = delay_symbols}}, &listener, 1);
    radio::StreamPlan plan;
    plan.carriers.resize(2);
    air->configure(plan);
    listener.hz = plan.carriers[0].downlink_hz;
    std::vector<CellOnCarrier> cells;
    cells.push_back({make_gsm_cell({.combination = ChannelCombination::pbcch}), 0});
    cells.push_back({make_gsm_cell({.bsic = 2, .first_frame = FrameNumber(-77)}), 1});
    Pipeline pipeline(*air, plan, std::move(cells));
    pipeline.tap(Tap::downlink, tapped ? 0b11 : 0);
    pipeline.submit(0, SwitchCell{true});
    pipeline.submit(0, SetLevel{-80, 1s});
    for (int frame = 0; frame < 300; ++frame) {
        pipeline.submit(1, SwitchCell{frame % 90 > 2});
        pipeline.advance({});
        while (pipeline.poll() != nullptr || pipeline.poll_samples() != nullptr) {
        }
    }
    return listener.heard;
}

// A tap makes the station modulate every sample, as it does for a USRP.
TEST_CASE("A downlink that is modulated on request equals, sample for sample, one that is modulated whole") {
    const double delay_symbols = GENERATE(0.0, 7.3);
    const std::vector<Sample> whole = overheard(true, delay_symbols);
    const auto loud = std::count_if(whole.begin(), whole.end(), [](Sample sample) { return std::norm(sample) > 1e-9; });
    CHECK(loud > std::ssize(whole) / 2);
    const bool equal = overheard(false, delay_symbols) == whole;
    CHECK(equal);
}

}  // namespace
}  // namespace cellbench::test
