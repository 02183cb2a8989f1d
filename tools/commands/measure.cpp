#include <fmt/core.h>
#include <unistd.h>

#include <chrono>
#include <limits>

#include "common/errors.hpp"
#include "common/text.hpp"
#include "tools/support/command.hpp"
#include "tools/support/interruption.hpp"
#include "tools/support/measure/live.hpp"
#include "tools/support/measure/recording.hpp"
#include "tools/support/rig.hpp"

namespace cellbench::tools {
namespace {

using namespace measure;

// Where the results go.
class Output {
public:
    explicit Output(const Arguments& arguments) : json_(arguments.has("json")) {
        if (const auto folder = arguments.text("out")) {
            folder_.emplace(*folder, "measure", arguments.has("overwrite"));
        }
    }

    // So that a long run leaves its results even if it is killed.
    void save_now_and_then(const LiveMeasurement& measurement) {
        const auto now = std::chrono::steady_clock::now();
        if (folder_ && now - saved_ > 5s) {
            folder_->write(measurement.findings().sheet);
            saved_ = now;
        }
    }

    int finish(const Findings& findings) const {
        (json_ ? write_json : write_text)(findings.sheet, stdout);
        if (folder_) {
            folder_->write(findings.sheet);
            fmt::print(json_ ? stderr : stdout, "Plots: {}\n", printable(folder_->page_path()));
        }
        return findings.verdict == Verdict::fail           ? exit_fail
               : findings.verdict == Verdict::inconclusive ? exit_inconclusive
                                                           : exit_pass;
    }

private:
    bool json_;
    std::optional<SheetFolder> folder_;
    std::chrono::steady_clock::time_point saved_ = std::chrono::steady_clock::now();
};

// On a terminal, each line replaces the last.
void show_progress(std::string_view text) {
    if (isatty(STDERR_FILENO) != 0) {
        fmt::print(stderr, "\r\033[K{}", text);
    } else if (!text.empty()) {
        fmt::print(stderr, "{}\n", text);
    }
}

template <class Parse>
auto parsed(const Arguments& arguments, const std::string& option, Parse parse, std::string_view choices) {
    const std::optional<std::string> text = arguments.text(option);
    const auto value = text ? parse(*text) : std::nullopt;
    if (text && !value) {
        throw InputError(fmt::format("--{} takes {}, not '{}'", option, choices, printable(*text)));
    }
    return value;
}

// For a recording that the rig's radio made, with full scale as 1.
void apply_rig(const Rig& rig, RecordingOptions& options) {
    const radio::UsrpSettings& usrp = rig.radio.usrp;
    options.band = options.band.value_or(rig.station.band);
    if (usrp.rx_full_scale_dbm && usrp.rx_gain_db) {
        options.calibration_db = *usrp.rx_full_scale_dbm - *usrp.rx_gain_db + usrp.uplink_loss_db;
    }
}

RecordingOptions recording_options(const Arguments& arguments) {
    if (arguments.operands().size() != 1) {
        throw InputError("give one recording");
    }
    arguments.refuse_options({"pics", "handset", "seed", "only", "bursts", "blocks", "noise", "fading"},
                             "is for a live handset, not for a recording");
    RecordingOptions options{.path = arguments.operands()[0],
                             .format = parsed(arguments, "format", radio::parse_iq_format, "cf32, sc16, cs8 or cu8"),
                             .sample_rate = arguments.number("rate", 1, 1e9),
                             .offset_hz = arguments.number("offset", -1e9, 1e9).value_or(0),
                             .tsc = arguments.integer("tsc", 0, phy::training_sequence_count - 1),
                             .band = parsed(arguments, "band", parse_band, "850, 900, 1800 or 1900"),
                             .frame_start_s = arguments.number("frame-start", -1e6, 1e6),
                             .timing_advance = static_cast<int>(arguments.integer("ta", 0, 63).value_or(0))};
    if (arguments.has("rig")) {
        apply_rig(load_rig(arguments.text("rig")), options);
    }
    return options;
}

int measure_file(const Arguments& arguments) {
    const RecordingOptions options = recording_options(arguments);
    const Output output(arguments);
    Findings findings{{.title = "Transmitter measurements of " + options.path}};
    const bool on_terminal = isatty(STDERR_FILENO) != 0;
    int shown_percent = 0;
    const auto proceed = [&](double share) {
        if (const int percent = static_cast<int>(100 * share); on_terminal && percent > shown_percent) {
            shown_percent = percent;
            show_progress(percent < 100 ? fmt::format("{} %", percent) : "");
        }
        return !interrupted();
    };
    catch_interruptions();
    const TransmitterResults results = measure_recording(options, proceed, findings);
    add_transmitter(results, findings);
    if (interrupted()) {
        findings.note_gap("Interrupted: these are the results so far.");
    }
    findings.conclude();
    return output.finish(findings);
}

LiveRequest live_request(const Arguments& arguments) {
    arguments.refuse_options({"rate", "format", "offset", "tsc", "band", "frame-start", "ta"},
                             "is for a recording, and none is named");
    LiveRequest request{.rig = arguments.text("rig"),
                        .pics = arguments.text("pics"),
                        .handset = arguments.text("handset"),
                        .noise_dbm = arguments.number("noise", -150, 0),
                        .fading = arguments.text("fading").value_or("")};
    request.seed = arguments.integer("seed", 0, std::numeric_limits<std::int64_t>::max()).value_or(request.seed);
    request.bursts = static_cast<int>(arguments.integer("bursts", 1, 100'000).value_or(request.bursts));
    request.blocks = static_cast<int>(arguments.integer("blocks", 20, 100'000).value_or(request.blocks));
    for (const std::string& list : arguments.texts("only")) {
        for (const std::string_view name : split(list, ',')) {
            request.parts.emplace_back(name);
        }
    }
    return request;
}

int measure_handset(const Arguments& arguments) {
    LiveMeasurement measurement(live_request(arguments));
    Output output(arguments);
    catch_interruptions();
    measurement.run({interrupted, [&](const std::string& text) {
                         show_progress(text);
                         output.save_now_and_then(measurement);
                     }});
    show_progress("");
    return output.finish(measurement.findings());
}

int run(const Arguments& arguments) {
    return arguments.operands().empty() ? measure_handset(arguments) : measure_file(arguments);
}

const CommandRegistration registration({
    .name = "measure",
    .usage = "[FILE] [OPTION...]",
    .summary = "Measure a handset's timing, frequency, modulation and power\n"
               "With a FILE, measures the bursts of that uplink recording. Without, brings the rig's handset up, and\n"
               "also measures its reaction times, how it follows the cell, and its downlink block errors.",
    .example = "cellbench measure --rig simulated-usrp --only transmitter,advance --out results",
    .options = {{"rig", "FILE", "The rig file, or a shipped rig's name; by default the virtual air"},
                {"pics", "FILE", "Live: the PICS file, or a shipped PICS's name"},
                {"handset", "NAME", "Live: which of the rig's handsets; by default the first"},
                {"seed", "N", "Live: seeds all that is random; by default 1"},
                {"only", "LIST", "Live: some of transmitter, reactions, advance, steps and bler", true},
                {"bursts", "N", "Live: how many normal bursts to measure; by default 200"},
                {"blocks", "N", "Live: how many blocks at each level of bler; by default 200"},
                {"noise", "DBM", "Live: noise on the downlink during bler, in 200 kHz at the handset"},
                {"fading", "NAME", "Live: fading during bler: TU1.5, TU3, TU50, RA130, RA250 or HT100"},
                {"rate", "HZ", "File: its sample rate, unless SigMF metadata gives it"},
                {"format", "NAME", "File: cf32, sc16, cs8 or cu8, unless its name or metadata gives it"},
                {"offset", "HZ", "File: how far the carrier is above its centre"},
                {"tsc", "N", "File: measure only the normal bursts with this training sequence"},
                {"band", "BAND", "File: 850, 900, 1800 or 1900, for the frequency limit"},
                {"frame-start", "SECONDS", "File: when bit 0 of a timeslot is due, without timing advance"},
                {"ta", "N", "File: the timing advance that was commanded during the recording"},
                {"json", "", "Print JSON instead of tables"},
                {"out", "DIR", "Write measure.json, measure.html and a CSV file for each table"},
                {"overwrite", "", "Replace the results that DIR holds"}},
    .run = run,
});

}  // namespace
}  // namespace cellbench::tools
