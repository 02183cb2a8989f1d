#pragma once

#include <uhd/stream.hpp>

#include "fpga_host/fault_queue.hpp"
#include "fpga_host/usrp/sample_ring.hpp"
#include "fpga_host/usrp/stream_grid.hpp"

namespace cellbench::radio {

// A continuous receive stream. Every block is placed by its time stamp, so a gap moves nothing.
class TimedReceiver {
public:
    // Starts the stream at the device's sample `first`.
    TimedReceiver(uhd::rx_streamer::sptr streamer, double device_rate, const StreamGrid& grid, SampleCount first,
                  std::size_t kept_samples);

    // False if the device has fallen silent for good.
    bool receive_until(SampleCount end);

    void finish();

    const SampleRing& samples() const { return ring_; }

    // A restart after an overflow may shift the device's samples by a part of one.
    StreamGrid grid() const;

    FaultQueue& faults() { return faults_; }

private:
    void start_stream(SampleCount first);
    void place(std::span<Sample> block, const uhd::time_spec_t& stamp);
    void handle(const uhd::rx_metadata_t& error);

    uhd::rx_streamer::sptr streamer_;
    double device_rate_;
    StreamGrid grid_;
    double shift_ = 0;
    SampleRing ring_;
    std::vector<Sample> misplaced_;
    bool flowing_ = false;
    int errors_in_a_row_ = 0;
    int restarts_in_a_row_ = 0;
    std::optional<FaultKind> open_fault_;  // its extent shows with the next time stamp
    FaultQueue faults_;
};

}  // namespace cellbench::radio
