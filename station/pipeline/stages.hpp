#pragma once

#include <atomic>
#include <boost/lockfree/spsc_queue.hpp>
#include <deque>

#include "station/pipeline/event_queue.hpp"
#include "station/pipeline/impairer.hpp"
#include "station/pipeline/pipeline.hpp"

namespace cellbench::station {

// The work of the three stages on one frame, for all cells, and the queues to and from the control thread.
// It knows nothing of threads: the pipeline decides who calls what, and when.
class Stages {
public:
    struct AddressedCommand {
        int cell = 0;
        CellCommand command;
    };

    Stages(radio::Radio& radio, radio::StreamPlan plan, std::vector<CellOnCarrier> cells);

    const radio::StreamPlan& plan() const { return plan_; }
    int cell_count() const { return static_cast<int>(cells_.size()); }

    // Frames from the last one received to the one that is scheduled next.
    int lead_frames() const { return lead_frames_; }
    SampleCount uplink_end(FrameCount frame) const {
        return (frame + 1) * plan_.frame_samples + plan_.uplink_lag + Cell::uplink_overhang;
    }

    void receive(FrameCount frame);
    void deliver(FrameCount frame);
    void schedule(FrameCount frame);
    void transmit(FrameCount frame);

    // For the control thread.
    bool submit(const AddressedCommand& command) { return commands_.push(command); }
    bool has_event() const { return !events_.empty(); }
    bool take_event(CellEvent& event);
    bool take_samples(IqChunk& chunk);
    void tap(Tap tap, unsigned carriers);
    Impairer& impairer(int carrier) { return impairers_.at(carrier); }
    bool has_samples() const {
        return (downlink_chunks_ && downlink_chunks_->read_available() > 0) ||
               (uplink_chunks_ && uplink_chunks_->read_available() > 0);
    }

    // Whether an event has found the queue full.
    bool lost_events() const { return lost_events_; }

private:
    using ChunkQueue = boost::lockfree::spsc_queue<IqChunk>;
    class Sink;
    class CarrierUplink;

    bool tapped(Tap tap, int carrier) const { return (taps_[static_cast<int>(tap)] >> carrier & 1) != 0; }
    void copy_out(IqChunk& chunk, std::span<const Sample> samples);

    radio::Radio& radio_;
    radio::StreamPlan plan_;
    std::vector<CellOnCarrier> cells_;
    int lead_frames_;
    std::deque<Impairer> impairers_;
    boost::lockfree::spsc_queue<AddressedCommand> commands_;
    EventQueue events_;
    std::atomic<bool> lost_events_ = false;
    std::array<std::atomic<unsigned>, 3> taps_{};
    std::unique_ptr<ChunkQueue> downlink_chunks_;  // both are made before the first tap opens
    std::unique_ptr<ChunkQueue> uplink_chunks_;
};

}  // namespace cellbench::station
