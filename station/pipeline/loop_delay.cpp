#include "station/pipeline/loop_delay.hpp"

#include <algorithm>
#include <numeric>

#include "common/errors.hpp"
#include "fpga_host/usrp/stream_layout.hpp"
#include "phy/wideband/resampler.hpp"
#include "station/gsm_l1/gsm_cell.hpp"
#include "station/pipeline/pipeline.hpp"

namespace cellbench::station {
namespace {

constexpr int settling_frames = 12;
constexpr int measured_frames = 120;
constexpr int searched_frames = 4;
constexpr int search_reach = 1000;
constexpr int resampler_reach = phy::resampler_margin + 2;

// Noise alone gives a match of about 0.05.
constexpr double least_match = 0.15;

struct Recording {
    std::vector<Sample> sent;
    std::vector<Sample> heard;
};

Recording record(const radio::RadioSettings& settings, radio::StreamPlan plan) {
    const auto radio = radio::open_radio(settings, nullptr, 1);
    radio->configure(plan);
    std::vector<CellOnCarrier> cells;
    const CellSettings cell = {
        .band = *plan.band, .arfcn = static_cast<std::uint16_t>(*plan.carriers[0].arfcn), .barred = true};
    cells.push_back({make_gsm_cell(cell), 0});
    Pipeline pipeline(*radio, plan, std::move(cells), settings.cpus);
    pipeline.tap(Tap::downlink, 1);
    pipeline.tap(Tap::uplink, 1);
    pipeline.submit(0, SetLevel{static_cast<float>(plan.max_level_dbm)});
    pipeline.submit(0, SwitchCell{true});

    const FrameCount first = plan.frames_in(pipeline.latency()) + settling_frames;
    const std::size_t size = std::size_t{measured_frames + 2} * samples_per_frame;
    Recording recording = {std::vector<Sample>(size), std::vector<Sample>(size)};
    while (pipeline.now() < plan.time_of_frame(first + measured_frames + 2)) {
        if (!pipeline.advance({})) {
            throw RigError("the radio was lost while its loop delay was measured");
        }
        while (pipeline.poll() != nullptr) {
        }
        while (const IqChunk* chunk = pipeline.poll_samples()) {
            std::vector<Sample>& samples = chunk->tap == Tap::downlink ? recording.sent : recording.heard;
            const SampleCount place = chunk->start - first * samples_per_frame;
            if (place >= 0 && place + chunk->size <= std::ssize(samples)) {
                std::copy_n(chunk->samples.begin(), chunk->size, samples.begin() + place);
            }
        }
    }
    return recording;
}

double correlation(std::span<const Sample> a, std::span<const Sample> b) {
    float real = 0;
    float imaginary = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        real += a[i].real() * b[i].real() + a[i].imag() * b[i].imag();
        imaginary += a[i].imag() * b[i].real() - a[i].real() * b[i].imag();
    }
    return std::hypot(real, imaginary);
}

// Frames are counted from 1, so that each has room around it.
std::span<const Sample> frame_of(const std::vector<Sample>& samples, int frame, int delay = 0) {
    return std::span(samples).subspan(frame * samples_per_frame + delay, samples_per_frame);
}

int whole_delay(const Recording& recording) {
    std::vector<double> strengths;
    for (int delay = -search_reach; delay <= search_reach; ++delay) {
        double& strength = strengths.emplace_back();
        for (int frame = 1; frame <= measured_frames; frame += measured_frames / searched_frames) {
            strength += correlation(frame_of(recording.heard, frame, delay), frame_of(recording.sent, frame));
        }
    }
    return static_cast<int>(std::max_element(strengths.begin(), strengths.end()) - strengths.begin()) - search_reach;
}

// Fits a parabola to the peak. That is biased unless it is centred, so it is done again around each result.
double exact_delay(const Recording& recording, int frame, int whole) {
    constexpr int rounds = 3;
    std::vector<Sample> shifted(samples_per_frame + 2);
    const std::span<const Sample> heard = frame_of(recording.heard, frame, whole);
    double fraction = 0;
    for (int round = 0; round < rounds; ++round) {
        const std::span<const Sample> sent =
            std::span(recording.sent).subspan(frame * samples_per_frame - 2 * resampler_reach);
        phy::resample(sent, 2 * resampler_reach - 1 - fraction, 1, shifted);
        const auto strength = [&](int delay) { return correlation(heard, std::span(shifted).subspan(1 - delay)); };
        const double early = strength(-1);
        const double late = strength(1);
        const double curvature = 2 * strength(0) - early - late;
        fraction += curvature > 0 ? std::clamp((late - early) / (2 * curvature), -1.0, 1.0) : 0;
    }
    return whole + fraction;
}

}  // namespace

std::optional<LoopDelay> measure_loop_delay(const radio::RadioSettings& settings, radio::StreamPlan plan) {
    plan.loopback = true;
    const Recording recording = record(settings, plan);
    const int whole = whole_delay(recording);
    std::vector<double> delays;
    double gain = 0;
    for (int frame = 1; frame <= measured_frames; ++frame) {
        const std::span<const Sample> sent = frame_of(recording.sent, frame);
        const std::span<const Sample> heard = frame_of(recording.heard, frame, whole);
        const double strength = correlation(heard, sent);
        if (strength > least_match * std::sqrt(correlation(sent, sent) * correlation(heard, heard))) {
            delays.push_back(exact_delay(recording, frame, whole));
            gain += strength / correlation(sent, sent);
        }
    }
    if (delays.size() < measured_frames / 2) {
        return std::nullopt;
    }
    // A frame that a fault has spoilt must not count, so only the middle half does.
    std::sort(delays.begin(), delays.end());
    const auto count = static_cast<double>(delays.size());
    const std::span<const double> middle = std::span(delays).subspan(delays.size() / 4, delays.size() / 2);
    const double mean = std::accumulate(middle.begin(), middle.end(), 0.0) / static_cast<double>(middle.size());
    constexpr double deviations_between_quartiles = 1.35;
    const double deviation = (middle.back() - middle.front()) / deviations_between_quartiles;

    const double rate = radio::lay_out_stream(settings, plan).clocking.sample_rate();
    const double ratio = rate / plan.sample_rate;
    return LoopDelay{.sample_rate = rate,
                     .samples = radio::loop_delay_samples(settings.usrp, rate) + mean * ratio,
                     .uncertainty_samples = deviation / std::sqrt(count) * ratio,
                     .error_samples = mean * ratio,
                     .level_dbm = plan.max_level_dbm + 20 * std::log10(gain / count),
                     .expected_level_dbm = plan.max_level_dbm - settings.usrp.uplink_loss_db};
}

}  // namespace cellbench::station
