#pragma once

#include <atomic>
#include <chrono>
#include <limits>
#include <optional>
#include <thread>

#include "common/air_time.hpp"

namespace cellbench::radio {

constexpr AirTime least_lead = 3ms;
constexpr AirTime most_lead = 100ms;

// Low among the real-time priorities, so that the kernel's USB and network threads still come first.
constexpr int station_priority = 20;

// Each is false if the system refuses.
bool make_real_time(std::thread& thread, int priority);
bool pin_to_cpu(std::thread& thread, int cpu);
bool may_use_real_time();
bool may_use_cpu(int cpu);

// How to get the right.
extern const char* const real_time_hint;

std::chrono::nanoseconds cpu_time_of(std::thread& thread);
// That of the calling thread.
std::chrono::nanoseconds own_cpu_time();

inline std::chrono::nanoseconds wall_time() { return std::chrono::steady_clock::now().time_since_epoch(); }

// Tells a radio's time from the host's clock. Samples arrive late by a varying amount but never early, so the earliest
// arrivals give the offset between the clocks. One thread observes; any may ask.
class ClockTracker {
public:
    // Returns how much later than the earliest ones this arrival was.
    std::chrono::nanoseconds observe(AirTime radio_time, std::chrono::nanoseconds wall);

    std::optional<AirTime> radio_time_at(std::chrono::nanoseconds wall) const;

private:
    static constexpr std::int64_t unknown = INT64_MAX;

    std::atomic<std::int64_t> offset_ = unknown;
    AirTime last_{};
};

// How fast a radio's clock runs against the host's: the slope of a line through the earliest arrival of each tenth of a
// second. One thread observes; any may ask.
class DriftMeter {
public:
    void observe(AirTime radio_time, std::chrono::nanoseconds wall);

    // NaN until there are enough arrivals.
    double ppm() const { return ppm_; }

private:
    void add_point(double time, double offset);

    std::optional<std::chrono::nanoseconds> origin_;
    AirTime interval_end_{};
    AirTime earliest_time_{};
    AirTime earliest_offset_ = AirTime::max();
    int points_ = 0;
    double mean_time_ = 0;
    double mean_offset_ = 0;
    double time_variance_ = 0;
    double covariance_ = 0;
    std::atomic<double> ppm_ = std::numeric_limits<double>::quiet_NaN();
};

}  // namespace cellbench::radio
