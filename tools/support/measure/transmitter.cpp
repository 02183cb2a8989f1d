#include "tools/support/measure/transmitter.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "phy/measure/statistics.hpp"

namespace cellbench::tools::measure {
namespace {

using Burst = phy::BurstMeasurement;
using phy::BurstKind;

// Below this the receiver's noise alone can break a limit, or hide that the template is broken.
constexpr double least_snr_db = 25;

constexpr int fewest_spectrum_bursts = 20;

struct Quantity {
    Column column;
    float Burst::*member = nullptr;
    std::optional<double> lowest;
    std::optional<double> highest;
    bool plotted = false;
    bool in_doubt = false;

    bool limited() const { return lowest || highest; }

    Verdict judge(const Burst& burst) const {
        if (!limited()) {
            return Verdict::not_judged;
        }
        const bool within = burst.*member >= lowest.value_or(-HUGE_VAL) && burst.*member <= highest.value_or(HUGE_VAL);
        const bool noise_matters = member == &Burst::phase_error_rms_deg || member == &Burst::phase_error_peak_deg ||
                                   member == &Burst::template_margin_db;
        if (burst.snr_db < least_snr_db && noise_matters && (!within || member == &Burst::template_margin_db)) {
            return Verdict::inconclusive;
        }
        return verdict_if(within, in_doubt);
    }
};

std::vector<Quantity> quantities_of(const TransmitterResults& results) {
    const double hertz = frequency_limit_hz(results.carrier_hz);
    Quantity timing{{"timing_error_symbols", "timing error, symbols", 3}, &Burst::timing_error_symbols, {}, {}, true};
    if (results.timing_known) {
        timing.lowest = -timing_limit_symbols;
        timing.highest = timing_limit_symbols;
        timing.in_doubt = results.timing_in_doubt;
    }
    const char* power_heading = results.calibrated ? "power, dBm" : "power, dB (uncalibrated)";
    Quantity power{{"power_db", power_heading}, &Burst::power_db, {}, {}, true};
    if (results.nominal_power_dbm) {
        power.lowest = *results.nominal_power_dbm - power_tolerance_db;
        power.highest = *results.nominal_power_dbm + power_tolerance_db;
    }
    return {
        timing,
        {{"frequency_error_hz", "frequency error, Hz"}, &Burst::frequency_error_hz, -hertz, hertz, true},
        {{"phase_error_rms_deg", "RMS phase error, deg"}, &Burst::phase_error_rms_deg, {}, rms_phase_limit_deg, true},
        {{"phase_error_peak_deg", "peak phase error, deg"}, &Burst::phase_error_peak_deg, {}, peak_phase_limit_deg},
        power,
        {{"template_margin_db", "template margin, dB"}, &Burst::template_margin_db, 0},
        {{"snr_db", "signal to noise, dB"}, &Burst::snr_db}};
}

std::string name_of(BurstKind kind) { return kind == BurstKind::normal ? "normal" : "access"; }

Value value_of(std::optional<double> number) { return number ? Value(*number) : Value(); }

std::vector<double> values_of(const TransmitterResults& results, BurstKind kind, float Burst::*member) {
    std::vector<double> values;
    for (const Burst& burst : results.bursts) {
        if (burst.kind == kind) {
            values.push_back(burst.*member);
        }
    }
    return values;
}

Table summary_table(const TransmitterResults& results, const std::vector<Quantity>& quantities, Findings& findings) {
    Table table{"summary",
                "Transmitter",
                {{"kind", "bursts"},
                 {"quantity"},
                 {"label", "quantity"},
                 {"count", "n", 0},
                 {"minimum", "min"},
                 {"mean", "mean"},
                 {"maximum", "max"},
                 {"deviation", "dev"},
                 {"percentile_5", "5%"},
                 {"median", "50%"},
                 {"percentile_95", "95%"},
                 {"percentile_99", "99%"},
                 {"lower_limit", "from", 1},
                 {"upper_limit", "to", 1},
                 verdict_column()}};
    for (const BurstKind kind : {BurstKind::normal, BurstKind::access}) {
        for (const Quantity& quantity : quantities) {
            const phy::Statistics all = phy::statistics_of(values_of(results, kind, quantity.member));
            Verdict verdict = Verdict::not_judged;
            for (const Burst& burst : results.bursts) {
                verdict = burst.kind == kind ? std::max(verdict, quantity.judge(burst)) : verdict;
            }
            if (all.count > 0) {
                table.rows.push_back({name_of(kind), quantity.column.key, quantity.column.heading,
                                      static_cast<double>(all.count), all.minimum, all.mean, all.maximum, all.deviation,
                                      all.percentile_5, all.median, all.percentile_95, all.percentile_99,
                                      value_of(quantity.lowest), value_of(quantity.highest),
                                      quantity.limited() ? findings.judge(verdict) : Value()});
            }
        }
    }
    return table;
}

Table burst_table(const TransmitterResults& results, const std::vector<Quantity>& quantities) {
    Table table{"bursts", "", {{"time_s", "", 7}, {"kind"}, {"tsc", "", 0}}};
    for (const Quantity& quantity : quantities) {
        table.columns.push_back(quantity.column);
    }
    table.columns.push_back({"phase_error_raw_rms_deg"});
    table.columns.push_back(verdict_column());
    table.generated_rows = results.bursts.size();
    table.generate = [&results, quantities](std::size_t index) {
        const Burst& burst = results.bursts[index];
        Row row = {burst.time_s, name_of(burst.kind),
                   burst.kind == BurstKind::normal ? Value(static_cast<double>(burst.tsc)) : Value()};
        Verdict verdict = Verdict::not_judged;
        for (const Quantity& quantity : quantities) {
            row.emplace_back(double{burst.*quantity.member});
            verdict = std::max(verdict, quantity.judge(burst));
        }
        row.emplace_back(double{burst.phase_error_raw_rms_deg});
        row.emplace_back(Findings::text_of(verdict));
        return row;
    };
    return table;
}

// A level over the limit fails only by what is left of it after twice the noise is taken away.
Verdict judge_spectrum(double level_db, double noise_db, double limit_db) {
    if (level_db <= limit_db) {
        return Verdict::pass;
    }
    return power_of_db(level_db) - 2 * power_of_db(noise_db) > power_of_db(limit_db) ? Verdict::fail
                                                                                     : Verdict::not_judged;
}

Table spectrum_table(const phy::ModulationSpectrum& spectrum, Findings& findings) {
    Table table{"spectrum",
                "Modulation spectrum in 30 kHz, the higher side",
                {{"offset_khz", "offset, kHz", 0},
                 {"level_db", "level, dB", 1},
                 {"noise_db", "noise, dB", 1},
                 {"limit_db", "limit, dB", 1},
                 verdict_column()}};
    const bool averaged = spectrum.bursts() >= fewest_spectrum_bursts;
    bool hidden = false;
    for (const double khz : {100, 200, 250, 400, 600, 800, 1000, 1200, 1400, 1600}) {
        if (spectrum.bursts() == 0 || 1e3 * khz > spectrum.widest_offset_hz()) {
            break;
        }
        const double hz = spectrum.level_db(1e3 * khz) > spectrum.level_db(-1e3 * khz) ? 1e3 * khz : -1e3 * khz;
        const double limit = phy::spectrum_limit_db(hz);
        const Verdict verdict = judge_spectrum(spectrum.level_db(hz), spectrum.noise_db(hz), limit);
        hidden = hidden || verdict == Verdict::not_judged;
        table.rows.push_back({hz / 1e3, spectrum.level_db(hz), spectrum.noise_db(hz), limit,
                              findings.judge(averaged ? verdict : Verdict::not_judged)});
    }
    if (spectrum.bursts() > 0 && !averaged) {
        findings.sheet.notes.push_back(
            fmt::format("The spectrum is not judged on fewer than {} normal bursts.", fewest_spectrum_bursts));
    } else if (hidden) {
        findings.sheet.notes.emplace_back("The spectrum is not judged where the receiver's noise hides the limit.");
    }
    return table;
}

// Keeps the lowest and the highest of each run of bursts, so that a plot's size does not grow with the recording.
Series trend_of(const TransmitterResults& results, BurstKind kind, float Burst::*member) {
    constexpr std::size_t most_runs = 1000;
    const std::size_t run_length = results.bursts.size() / most_runs + 1;
    Series series{name_of(kind) + " bursts", Series::Style::dots};
    std::vector<Point> run;
    for (const Burst& burst : results.bursts) {
        if (burst.kind == kind) {
            run.push_back({burst.time_s, burst.*member});
        }
        if (!run.empty() && (run.size() == run_length || &burst == &results.bursts.back())) {
            const auto [low, high] =
                std::minmax_element(run.begin(), run.end(), [](Point a, Point b) { return a.y < b.y; });
            series.points.insert(series.points.end(), {*low, *high});
            run.clear();
        }
    }
    return series;
}

void add_plots(const TransmitterResults& results, const Quantity& quantity, Sheet& sheet) {
    const std::string& label = quantity.column.heading;
    std::string title = label.substr(0, label.find(','));
    title[0] = static_cast<char>(std::toupper(title[0]));
    Plot trend{title + " against time", "time, s", label};
    std::vector<double> values;
    for (const BurstKind kind : {BurstKind::normal, BurstKind::access}) {
        if (Series series = trend_of(results, kind, quantity.member); !series.points.empty()) {
            trend.series.push_back(std::move(series));
        }
        values = values.empty() ? values_of(results, kind, quantity.member) : std::move(values);
    }
    for (const std::optional<double> limit : {quantity.lowest, quantity.highest}) {
        if (limit) {
            trend.add_y_limit(*limit);
        }
    }
    sheet.plots.push_back(std::move(trend));
    sheet.plots.push_back(histogram(title + ", histogram", label, values));
}

Value drift_of(const TransmitterResults& results) {
    phy::LineFit line;
    int count = 0;
    for (const Burst& burst : results.bursts) {
        if (burst.kind == BurstKind::normal) {
            line.add(burst.time_s - results.bursts.front().time_s, burst.timing_error_symbols);
            ++count;
        }
    }
    return count > 1 ? Value(line.slope()) : Value();
}

void add_notes(const TransmitterResults& results, Findings& findings) {
    const auto count = [&](auto test) { return std::count_if(results.bursts.begin(), results.bursts.end(), test); };
    if (const auto weak = count([](const Burst& burst) { return burst.snr_db < least_snr_db; }); weak > 0) {
        findings.sheet.notes.push_back(
            fmt::format("Bursts under {1} dB above the noise: {0}. That is too little to fail their phase or to judge "
                        "their power template.",
                        weak, least_snr_db));
    }
    if (const auto joined = count([](const Burst& burst) { return burst.has_neighbour; }); joined > 0) {
        findings.sheet.notes.push_back(fmt::format(
            "Bursts with a signal in the timeslot before or after: {}. The ramp on that side is not judged.", joined));
    }
}

}  // namespace

double timing_error_symbols(double time_s, double frame_start_s, int timing_advance) {
    constexpr double slot_symbols = static_cast<double>(samples_per_slot) / samples_per_symbol;
    return std::remainder((time_s - frame_start_s) * gsm_symbol_rate + timing_advance, slot_symbols);
}

void add_transmitter(const TransmitterResults& results, Findings& findings) {
    Sheet& sheet = findings.sheet;
    const std::vector<Quantity> quantities = quantities_of(results);
    sheet.facts.push_back({{"carrier_hz", "", 0}, results.carrier_hz});
    sheet.facts.push_back({{"power_calibrated"}, results.calibrated});
    sheet.facts.push_back({{"timing_drift_symbols_per_s", "Timing drift, symbols a second", 4}, drift_of(results)});
    sheet.tables.push_back(summary_table(results, quantities, findings));
    sheet.tables.push_back(spectrum_table(results.analyser.spectrum(), findings));
    sheet.tables.push_back(burst_table(results, quantities));
    add_notes(results, findings);
    if (results.bursts.empty()) {
        return;
    }
    add_transmitter_traces(results.analyser, sheet);
    for (const Quantity& quantity : quantities) {
        if (quantity.plotted) {
            add_plots(results, quantity, sheet);
        }
    }
}

}  // namespace cellbench::tools::measure
