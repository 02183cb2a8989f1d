// The station's CPU time on its real-time threads, through UHD. The simulated USRP's cables are joined, so the station
// receives the blocks that it sends, which checks both directions and needs no handset.

#include <fmt/core.h>

#include <algorithm>
#include <thread>

#include "common/random.hpp"
#include "fpga_host/radio_settings.hpp"
#include "station/gsm_l1/receive_stage.hpp"
#include "station/gsm_l1/transmit_stage.hpp"
#include "station/pipeline/pipeline.hpp"
#include "station/pipeline/statistics.hpp"
#include "tools/bench/rows.hpp"

extern "C" {
#include <osmocom/coding/gsm0503_coding.h>
}

namespace cellbench::tools::bench {
namespace {

using namespace station;

constexpr int uplink_lag_slots = 3;
constexpr int block_size = phy::block_octets(CodingScheme::cs1);
constexpr double level_dbm = -50;

// Blocks start in different frames on different timeslots, as a FramePlan holds only a few.
bool starts_block(FrameCount frame, int slot) { return (frame + slot) % phy::bursts_per_block == 0; }

BlockOctets block_at(FrameCount frame, int slot) {
    Random random(frame * slots_per_frame + slot);
    BlockOctets octets;
    octets.resize(block_size);
    std::generate(octets.begin(), octets.end(), [&] { return static_cast<std::uint8_t>(random.next()); });
    return octets;
}

// A GSM cell's transmit and receive stages, with a protocol stage that keeps so many timeslots busy and logs each
// block.
class BusyCell final : public Cell {
public:
    explicit BusyCell(int busy_slots) : busy_slots_(static_cast<std::uint8_t>(busy_slots)) {}

    void execute(const CellCommand& /*command*/, CellEventSink& /*events*/) override {}

    void schedule(FrameCount frame, CellEventSink& events) override {
        constexpr FrameNumber without_fcch_or_sch(2);
        gsm::CellFrame& cell = frames_[frame];
        cell = {.on = true, .number = without_fcch_or_sch, .amplitude = amplitude_};
        for (std::uint8_t slot = 0; slot < busy_slots_; ++slot) {
            if (starts_block(frame, slot)) {
                cell.plan.blocks[cell.plan.block_count++] = {.slot = slot, .octets = block_at(frame, slot)};
                events.report({.what = BlockEvent{.timeslot = slot}});
            }
            // The uplink's timeslots lag, so the first three of the downlink come back in the frame before.
            if (starts_block(frame + (slot < uplink_lag_slots ? 1 : 0), slot)) {
                cell.plan.listen[(slot + slots_per_frame - uplink_lag_slots) % slots_per_frame] = gsm::Listen::pdch;
            }
        }
    }

    bool transmit(FrameCount frame, std::span<Sample> samples) override {
        transmit_.run(frame, frames_[frame], samples);
        return true;
    }

    void receive(FrameCount frame, Uplink& uplink) override {
        receive_.run(frame, frames_[frame], uplink, heard_[frame]);
    }

    void deliver(FrameCount frame, CellEventSink& events) override {
        for (const gsm::HeardOnSlot& heard : std::span(heard_[frame].slots).first(heard_[frame].count)) {
            const auto& block = std::get<gsm::UplinkBlock>(heard.what);
            for (const BurstEvent& burst : std::span(heard.bursts).first(heard.burst_count)) {
                events.report({.what = burst});
            }
            events.report({.what = BlockEvent{.direction = Direction::uplink,
                                              .frame = FrameNumber(block.frame),
                                              .timeslot = block.slot,
                                              .octets = block.octets}});
        }
    }

private:
    std::uint8_t busy_slots_;
    float amplitude_ = amplitude_of_db(level_dbm);
    FrameRing<gsm::CellFrame> frames_;
    FrameRing<gsm::HeardInFrame> heard_;
    gsm::TransmitStage transmit_;
    gsm::ReceiveStage receive_;
};

// Returns the uplink blocks up to that time.
int run_until(Pipeline& pipeline, AirTime until) {
    int blocks = 0;
    while (pipeline.now() < until) {
        check(pipeline.advance(until), "the simulated radio was lost");
        while (const CellEvent* event = pipeline.poll()) {
            const auto* block = std::get_if<BlockEvent>(&event->what);
            if (block != nullptr && block->direction == Direction::uplink) {
                const int slot = block->timeslot + uplink_lag_slots;
                check(block->octets == block_at(block->frame.value() + slot / slots_per_frame, slot % slots_per_frame),
                      "the station receives another block than it sent");
                ++blocks;
            }
        }
    }
    return blocks;
}

struct Load {
    int cells = 1;
    int busy_slots = slots_per_frame;
    std::optional<double> sample_rate;
    AirTime duration = 200ms;
};

// The three stages' threads and the control thread, in nanoseconds a frame. A quick run is stepped.
double frame_cpu_ns(const Load& load, Effort effort) {
    radio::RadioSettings settings = {.type = radio::RadioType::simulated_usrp, .shielded = true, .lead = 30ms};
    settings.air.noise_dbm = -135;
    settings.usrp = {.profile = "b210", .clock = radio::ClockSource::external, .sample_rate = load.sample_rate};
    settings.simulation.paced = effort == Effort::full;
    radio::StreamPlan plan = {.max_level_dbm = level_dbm, .loopback = true};
    plan.carriers.resize(load.cells);
    const auto radio = radio::open_radio(settings, nullptr, 1);
    radio->configure(plan);
    std::vector<CellOnCarrier> cells(load.cells);
    for (int cell = 0; cell < load.cells; ++cell) {
        cells[cell] = {std::make_unique<BusyCell>(load.busy_slots), cell};
    }
    Pipeline pipeline(*radio, plan, std::move(cells));

    constexpr AirTime warm_up = 50ms;
    run_until(pipeline, warm_up);
    const PipelineStatistics before = pipeline.statistics();
    const double control_before = thread_cpu_ns();
    const int blocks = run_until(pipeline, warm_up + (effort == Effort::full ? load.duration : warm_up));
    const double control = thread_cpu_ns() - control_before;
    const PipelineStatistics after = pipeline.statistics();
    const auto frames = static_cast<double>(after.frames - before.frames);
    check(blocks >= 0.8 * std::floor(frames / phy::bursts_per_block) * load.cells * load.busy_slots && blocks > 0,
          "the station loses blocks; the machine may be too busy for real time");
    return (static_cast<double>((after.cpu_time - before.cpu_time).count()) + control) / frames;
}

double peer_decode_ns(Effort effort) {
    const BlockOctets sent = block_at(1, 1);
    std::array<ubit_t, std::size_t{phy::bursts_per_block} * phy::coded_bits_per_burst> bits{};
    gsm0503_pdtch_encode(bits.data(), sent.data(), block_size);
    std::array<sbit_t, bits.size()> soft{};
    std::transform(bits.begin(), bits.end(), soft.begin(), [](ubit_t bit) { return bit != 0 ? -100 : 100; });
    const auto decode = [&] {
        std::array<std::uint8_t, BlockOctets::capacity()> octets{};
        std::uint8_t usf = 0;
        int errors = 0;
        int total = 0;
        check(gsm0503_pdtch_decode(octets.data(), soft.data(), &usf, &errors, &total) == block_size,
              "libosmocoding does not decode its own block");
    };
    return time_in_turn({{decode}}, effort)[0];
}

// What a thread pays merely to sleep and wake once a frame. A virtual machine can make it most of the station's cost.
double wake_up_ns(Effort effort) {
    const int frames = effort == Effort::full ? 100 : 2;
    const double before = thread_cpu_ns();
    for (int frame = 0; frame < frames; ++frame) {
        std::this_thread::sleep_for(air_time_of(1));
    }
    return (thread_cpu_ns() - before) / frames;
}

std::vector<Row> measure_station(Effort effort) {
    constexpr double target_ns = 10'000;
    return {{.name = "station",
             .ours_ns = frame_cpu_ns({.duration = 3s}, effort) / slots_per_frame,
             .peer = "libosmocoding CS-1 decode",
             .peer_ns = peer_decode_ns(effort),
             .figures = {{"target_ns", target_ns}, {"bare_wake_up_ns", wake_up_ns(effort) / slots_per_frame}},
             .note = "CPU a timeslot; the peer only scales for the machine. osmo-trx, quoted: 91 to 116 us"}};
}

// The peer is the smallest load multiplied up, so a ratio of 1 or more means growth that is at most linear.
Row scaling_row(const std::string& unit, const std::vector<int>& counts, const std::function<Load(int)>& load_of,
                Effort effort) {
    Row row = {.name = "station-" + unit,
               .peer = fmt::format("{} times one", counts.back()),
               .target_ratio = 1,
               .note = "CPU a frame"};
    const int rounds = effort == Effort::full ? 3 : 1;
    std::vector<std::vector<double>> times(counts.size());
    for (int round = 0; round < rounds; ++round) {
        for (std::size_t i = 0; i < counts.size(); ++i) {
            times[i].push_back(frame_cpu_ns(load_of(counts[i]), effort));
        }
    }
    for (std::size_t i = 0; i < counts.size(); ++i) {
        row.ours_ns = median_of(times[i]);
        row.figures.emplace_back(fmt::format("{}_{}_ns", unit, counts[i]), row.ours_ns);
    }
    row.peer_ns = row.figures.front().second * counts.back();
    return row;
}

std::vector<Row> measure_scaling(Effort effort) {
    return {scaling_row(
                "cells", {1, 2, 4, 6},
                [](int cells) { return Load{.cells = cells, .sample_rate = 4 * gsm_sample_rate}; }, effort),
            scaling_row(
                "slots", {1, 2, 4, 8}, [](int slots) { return Load{.busy_slots = slots}; }, effort)};
}

const GroupRegistration station_registration({40, "station", measure_station});
const GroupRegistration scaling_registration({50, "scaling", measure_scaling});

}  // namespace
}  // namespace cellbench::tools::bench
