#pragma once

#include <atomic>
#include <boost/lockfree/spsc_queue.hpp>

#include "fpga_host/radio.hpp"

namespace cellbench::radio {

// Takes faults from one streaming thread to the control thread. When it is full, the faults that follow become one
// long one, so that no spoilt air time goes unreported.
class FaultQueue {
public:
    void report(const RadioFault& fault) {
        if (!queue_.push(fault)) {
            spilt_until_ = std::max(spilt_until_.load(), fault.to.count());
        }
    }

    std::optional<RadioFault> poll() {
        if (const AirTime until(spilt_until_); until > reported_until_) {
            reported_until_ = until;
            return RadioFault{last_.kind, true, true, last_.from, until};
        }
        return queue_.pop(last_) ? std::optional(last_) : std::nullopt;
    }

private:
    boost::lockfree::spsc_queue<RadioFault, boost::lockfree::capacity<1024>> queue_;
    std::atomic<std::int64_t> spilt_until_ = 0;
    AirTime reported_until_{};
    RadioFault last_;
};

}  // namespace cellbench::radio
