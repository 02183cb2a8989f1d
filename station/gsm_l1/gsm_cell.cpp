#include "station/gsm_l1/gsm_cell.hpp"

#include "station/gsm/protocol.hpp"
#include "station/gsm_l1/receive_stage.hpp"
#include "station/gsm_l1/transmit_stage.hpp"
#include "station/pipeline/level_ramp.hpp"

namespace cellbench::station {
namespace {

class GsmCell final : public Cell, private CellEventSink {
public:
    explicit GsmCell(const CellSettings& settings) : protocol_(*this) { protocol_.execute(Configure{settings}); }

    void execute(const CellCommand& command, CellEventSink& events) override {
        events_ = &events;
        if (const auto* level = std::get_if<SetLevel>(&command)) {
            ramp_.set(*level, air_time_of(next_frame_));
        }
        protocol_.execute(command);
    }

    void schedule(FrameCount frame, CellEventSink& events) override {
        events_ = &events;
        next_frame_ = frame + 1;
        gsm::CellFrame& cell = frames_[frame];
        cell.on = protocol_.on();
        if (!cell.on) {
            return;
        }
        if (const float level_dbm = ramp_.level_dbm(air_time_of(frame)); level_dbm != level_dbm_) {
            level_dbm_ = level_dbm;
            amplitude_ = amplitude_of_db(level_dbm);
        }
        cell.amplitude = amplitude_;
        cell.plan = protocol_.plan(frame);
        cell.number = protocol_.settings().first_frame + frame;
        cell.bsic = protocol_.settings().bsic;
    }

    bool transmit(FrameCount frame, std::span<Sample> samples) override {
        if (frames_[frame].on) {
            transmit_.run(frame, frames_[frame], samples);
        }
        return frames_[frame].on;
    }

    bool defer(FrameCount frame, radio::Radio& radio, int carrier) override {
        if (!frames_[frame].on || !radio.defer(carrier, transmit_)) {
            return false;
        }
        transmit_.take(frame, frames_[frame]);
        return true;
    }

    void receive(FrameCount frame, Uplink& uplink) override {
        if (frames_[frame].on) {
            receive_.run(frame, frames_[frame], uplink, heard_[frame]);
        }
    }

    void deliver(FrameCount frame, CellEventSink& events) override {
        if (!frames_[frame].on || !protocol_.on()) {
            return;
        }
        events_ = &events;
        for (const gsm::HeardOnSlot& heard : std::span(heard_[frame].slots).first(heard_[frame].count)) {
            for (const BurstEvent& burst : std::span(heard.bursts).first(heard.burst_count)) {
                const SampleCount start =
                    gsm::uplink_slot_start(frame + (burst.frame - frames_[frame].number), burst.timeslot);
                events.report({.time = from_seconds(static_cast<double>(start) / gsm_sample_rate), .what = burst});
            }
            std::visit([&](const auto& uplink) { protocol_.receive(uplink); }, heard.what);
        }
        protocol_.uplink_done(frame);
    }

private:
    // The protocol does not know the level of the blocks that it sends.
    void report(const CellEvent& event) override {
        if (events_ == nullptr) {
            return;
        }
        const auto* block = std::get_if<BlockEvent>(&event.what);
        if (block == nullptr || block->direction == Direction::uplink) {
            events_->report(event);
            return;
        }
        BlockEvent with_level = *block;
        with_level.level_dbm = level_dbm_;
        events_->report({.time = event.time, .what = with_level});
    }

    CellEventSink* events_ = nullptr;
    gsm::Protocol protocol_;
    LevelRamp ramp_;
    float level_dbm_ = 0;
    float amplitude_ = 1;
    FrameCount next_frame_ = 0;
    FrameRing<gsm::CellFrame> frames_;
    FrameRing<gsm::HeardInFrame> heard_;
    gsm::TransmitStage transmit_;
    gsm::ReceiveStage receive_;
};

}  // namespace

std::unique_ptr<Cell> make_gsm_cell(const CellSettings& settings) { return std::make_unique<GsmCell>(settings); }

}  // namespace cellbench::station
