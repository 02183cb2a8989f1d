#pragma once

#include <uhd/stream.hpp>

#include "fpga_host/fault_queue.hpp"
#include "fpga_host/usrp/stream_grid.hpp"

namespace cellbench::radio {

// One endless timed burst. After a fault it ends the burst, drops what can no longer be on time, and starts another:
// samples are lost, but never shifted.
class TimedTransmitter {
public:
    TimedTransmitter(uhd::tx_streamer::sptr streamer, double device_rate, const StreamGrid& grid, AirTime lead);

    // `first` and `now` count the device's samples. False if the device takes no more.
    bool send(SampleCount first, std::span<const Sample> samples, SampleCount now);

    // Ends the burst and waits briefly for the device to confirm it.
    void finish();

    FaultQueue& faults() { return faults_; }

private:
    void look_for_errors(SampleCount now);
    void break_off(FaultKind kind, SampleCount from, SampleCount now);
    void end_burst();

    uhd::tx_streamer::sptr streamer_;
    double device_rate_;
    StreamGrid grid_;
    SampleCount lead_;
    bool in_burst_ = false;
    SampleCount burst_start_ = 0;  // errors dated before it belong to an earlier burst
    SampleCount sent_end_ = 0;
    FaultQueue faults_;
};

}  // namespace cellbench::radio
