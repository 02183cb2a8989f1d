#pragma once

#include <array>
#include <span>

#include "fpga_host/radio.hpp"
#include "station/cell.hpp"

namespace cellbench::station {

// What a cell's receive stage has of its carrier.
class Uplink {
public:
    // As radio::Radio::uplink(): fetched only when asked for, and empty if nothing was on the air.
    virtual std::span<const Sample> samples(SampleCount start, int count) = 0;

    // Offers a burst that was found at this nominal start to whoever measures the handset.
    virtual void offer(const BurstEvent& burst, SampleCount start) = 0;

protected:
    ~Uplink() = default;
};

// A cell of either radio technology, as three stages that may each have a thread. Frames are those of the stream.
// For a frame n the pipeline calls schedule(n), transmit(n), receive(n) and deliver(n); each sees what the earlier ones
// wrote. So the stages pass data through a FrameRing, and need no lock or atomic of their own.
class Cell {
public:
    virtual ~Cell() = default;

    // The protocol stage. execute() acts from the next frame that is scheduled.
    virtual void execute(const CellCommand& command, CellEventSink& events) = 0;
    virtual void schedule(FrameCount frame, CellEventSink& events) = 0;
    virtual void deliver(FrameCount frame, CellEventSink& events) = 0;

    // Writes the frame. False if the cell sent nothing. Of cells that share a carrier, one writes it for all.
    virtual bool transmit(FrameCount frame, std::span<Sample> samples) = 0;

    // In place of transmit(): leaves the frame to Radio::defer(). False if it sends nothing, or cannot do so.
    virtual bool defer(FrameCount /*frame*/, radio::Radio& /*radio*/, int /*carrier*/) { return false; }

    // The uplink is in up to the end of this frame (with the stream's uplink lag), and `uplink_overhang` beyond.
    virtual void receive(FrameCount frame, Uplink& uplink) = 0;
    static constexpr int uplink_overhang = 128;
};

// An entry for each frame that is under way.
template <typename Entry>
class FrameRing {
public:
    static constexpr int depth = 32;

    Entry& operator[](FrameCount frame) { return entries_[static_cast<std::size_t>(frame) % depth]; }

private:
    std::array<Entry, depth> entries_{};
};

}  // namespace cellbench::station
