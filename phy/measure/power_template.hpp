#pragma once

#include <array>
#include <optional>

#include "phy/measure/found_burst.hpp"

// Power against time (TS 45.005 4.5.2 and annex B). Times are in symbols after the centre of bit 0, and levels are in
// dB above the mean of the useful part.
namespace cellbench::phy {

constexpr double microseconds_per_symbol = 1e6 / gsm_symbol_rate;

struct TemplateStep {
    double from;
    double to;
    double upper_db;
    std::optional<double> lower_db;
};

// The limits beyond 28 us from the useful part, which depend on the band and on the absolute power.
struct TemplateFloor {
    double before_db = -30;
    double after_db = -30;
};

// In order of time, from and to 40 us off the useful part.
std::array<TemplateStep, 9> power_template(BurstKind kind, TemplateFloor floor = {});

struct Envelope {
    double power = 0;           // the mean of the useful part, without the noise
    double noise = 0;           // the receiver's, as a mean |sample|^2
    bool quiet_before = false;  // false if the neighbouring timeslot is in use
    bool quiet_after = false;
};

Envelope measure_envelope(const BurstView& view, BurstKind kind);

// The least distance from the template in dB, negative outside it. A level counts against the burst only by as much as
// the noise cannot explain. The ramp towards a timeslot that is in use is left out.
double template_margin_db(const BurstView& view, BurstKind kind, const Envelope& envelope, TemplateFloor floor);

}  // namespace cellbench::phy
