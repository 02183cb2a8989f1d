#include "fpga_host/real_time.hpp"

#include <pthread.h>

#include <algorithm>
#include <ctime>

namespace cellbench::radio {
namespace {

bool set_priority(pthread_t thread, int priority) {
    sched_param parameters{};
    parameters.sched_priority = priority;
    return pthread_setschedparam(thread, SCHED_FIFO, &parameters) == 0;
}

std::chrono::nanoseconds time_on(clockid_t clock) {
    timespec time{};
    clock_gettime(clock, &time);
    return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

}  // namespace

const char* const real_time_hint =
    "join the group usrp (sudo adduser $USER usrp) and log in again, or give your user an rtprio limit of 20 or more "
    "in /etc/security/limits.conf";

bool make_real_time(std::thread& thread, int priority) { return set_priority(thread.native_handle(), priority); }

bool pin_to_cpu(std::thread& thread, int cpu) {
    cpu_set_t cpus;
    CPU_ZERO(&cpus);
    CPU_SET(cpu, &cpus);
    return pthread_setaffinity_np(thread.native_handle(), sizeof cpus, &cpus) == 0;
}

bool may_use_real_time() {
    bool allowed = false;
    std::thread([&] { allowed = set_priority(pthread_self(), station_priority); }).join();
    return allowed;
}

bool may_use_cpu(int cpu) {
    cpu_set_t cpus;
    return sched_getaffinity(0, sizeof cpus, &cpus) == 0 && CPU_ISSET(cpu, &cpus);
}

std::chrono::nanoseconds cpu_time_of(std::thread& thread) {
    clockid_t clock{};
    return thread.joinable() && pthread_getcpuclockid(thread.native_handle(), &clock) == 0 ? time_on(clock) : 0ns;
}

std::chrono::nanoseconds own_cpu_time() { return time_on(CLOCK_THREAD_CPUTIME_ID); }

std::chrono::nanoseconds ClockTracker::observe(AirTime radio_time, std::chrono::nanoseconds wall) {
    // The estimate may creep by 200 ppm, more than two crystals differ.
    constexpr int creep_divisor = 5000;
    const std::int64_t seen = (wall - radio_time).count();
    const std::int64_t before = offset_.load(std::memory_order_relaxed);
    const std::int64_t offset =
        before == unknown ? seen : std::min(seen, before + (radio_time - last_).count() / creep_divisor);
    offset_.store(offset, std::memory_order_relaxed);
    last_ = radio_time;
    return std::chrono::nanoseconds(seen - offset);
}

std::optional<AirTime> ClockTracker::radio_time_at(std::chrono::nanoseconds wall) const {
    const std::int64_t offset = offset_.load(std::memory_order_relaxed);
    return offset == unknown ? std::nullopt : std::optional(wall - AirTime(offset));
}

void DriftMeter::observe(AirTime radio_time, std::chrono::nanoseconds wall) {
    constexpr AirTime interval = 100ms;
    if (!origin_) {
        origin_ = wall - radio_time;
        interval_end_ = radio_time + interval;
    }
    if (const AirTime offset = wall - radio_time - *origin_; offset < earliest_offset_) {
        earliest_time_ = radio_time;
        earliest_offset_ = offset;
    }
    if (radio_time >= interval_end_) {
        add_point(seconds_of(earliest_time_), seconds_of(earliest_offset_));
        earliest_offset_ = AirTime::max();
        interval_end_ = radio_time + interval;
    }
}

void DriftMeter::add_point(double time, double offset) {
    constexpr int least_points = 4;
    const double from_mean = time - mean_time_;
    ++points_;
    mean_time_ += from_mean / points_;
    mean_offset_ += (offset - mean_offset_) / points_;
    time_variance_ += from_mean * (time - mean_time_);
    covariance_ += from_mean * (offset - mean_offset_);
    if (points_ >= least_points) {
        ppm_ = -1e6 * covariance_ / time_variance_;
    }
}

}  // namespace cellbench::radio
