#pragma once

#include <atomic>
#include <functional>
#include <optional>
#include <vector>

#include "common/document.hpp"
#include "fpga_host/radio_settings.hpp"
#include "phy/channel/frequency_shift.hpp"
#include "phy/coding/short_blocks.hpp"
#include "phy/modem/acquisition.hpp"
#include "phy/modem/modulator.hpp"
#include "station/gsm_l1/gsm_cell.hpp"
#include "station/pipeline/pipeline.hpp"
#include "station/pipeline/statistics.hpp"

namespace cellbench::test {

// Finds a cell from its samples, notes every SCH, and sends access bursts when told to.
class ProbeHandset final : public radio::SoftwareHandset {
public:
    struct Sync {
        double start = 0;  // of the frame, on the handset's clock
        FrameNumber frame;
        double frequency_hz = 0;
        double level_dbm = 0;
    };

    radio::Carrier carrier;
    std::vector<Sync> syncs;
    std::vector<FrameNumber> sent;
    std::atomic<int> accesses_wanted = 0;
    std::optional<FrameNumber> access_frame;
    static constexpr int access_value = 0x15;

    void step(radio::Antenna& antenna, SampleCount now) override {
        std::vector<Sample> window(samples_per_frame + 2 * samples_per_slot);
        const SampleCount start = now - std::ssize(window) - 2 * samples_per_frame;
        antenna.receive(carrier.downlink_hz, start, window);
        if (const auto found = phy::find_frequency_burst(window)) {
            read_sync(antenna, start + found->slot_start + samples_per_frame, found->frequency_hz);
        }
        if (accesses_wanted > 0 && !syncs.empty()) {
            send_access(antenna, now);
        }
    }

private:
    void read_sync(radio::Antenna& antenna, SampleCount expected, float frequency_hz) {
        std::vector<Sample> window(samples_per_slot + 2 * phy::frequency_burst_uncertainty);
        const SampleCount start = expected - phy::frequency_burst_uncertainty;
        antenna.receive(carrier.downlink_hz, start, window);
        const auto found = phy::find_sync_burst(window, frequency_hz);
        const auto sch = found ? phy::decode_sch(found->burst.soft) : std::nullopt;
        if (sch && (syncs.empty() || syncs.back().frame != sch->frame)) {
            const phy::BurstQuality& quality = found->burst.quality;
            bsic_ = sch->bsic;
            syncs.push_back(
                {static_cast<double>(start + found->slot_start) + samples_per_symbol * quality.delay_symbols,
                 sch->frame, frequency_hz, db_of_power(quality.power)});
        }
    }

    void send_access(radio::Antenna& antenna, SampleCount now) {
        const Sync& sync = syncs.back();
        const int ahead = static_cast<int>((static_cast<double>(now) - sync.start) / samples_per_frame) + 1;
        const FrameNumber frame = sync.frame + ahead;
        if (access_frame ? frame != *access_frame : !sent.empty() && frame - sent.back() < 30) {
            return;
        }
        phy::CodedAccess coded;
        phy::encode_access(phy::AccessFormat::bits8, access_value, bsic_, coded);
        std::array<Sample, samples_per_slot> burst;
        phy::modulate_ramped(phy::access_burst(coded), amplitude_of_db(20), burst);
        const double hz = carrier.uplink_hz * (1 + sync.frequency_hz / carrier.downlink_hz);
        antenna.transmit(hz, sync.start + ahead * samples_per_frame + 3 * samples_per_slot, burst);
        sent.push_back(frame);
        --accesses_wanted;
    }

    int bsic_ = 0;
};

// Cells on the radio of a rig file's `radio` section, with the probe listening to the first.
struct RadioBench {
    ProbeHandset handset;
    radio::StreamPlan plan;
    std::unique_ptr<radio::Radio> radio;
    std::optional<station::Pipeline> pipeline;
    std::vector<station::CellEvent> events;

    explicit RadioBench(const std::string& section, int cell_count = 1, FrameNumber first_frame = {}) {
        const radio::RadioSettings settings =
            radio::read_radio_settings(parse_document("shielded: yes\nradio: {" + section + "}", "rig.yaml"));
        radio = radio::open_radio(settings, &handset, 1);
        plan.carriers.resize(cell_count);
        radio->configure(plan);
        handset.carrier = plan.carriers[0];
        std::vector<station::CellOnCarrier> cells;
        for (int cell = 0; cell < cell_count; ++cell) {
            const auto arfcn = static_cast<std::uint16_t>(*plan.carriers[cell].arfcn);
            cells.push_back({station::make_gsm_cell({.arfcn = arfcn, .first_frame = first_frame}), cell});
        }
        pipeline.emplace(*radio, plan, std::move(cells), settings.cpus);
        for (int cell = 0; cell < cell_count; ++cell) {
            pipeline->submit(cell, station::SwitchCell{true});
        }
    }

    // False if the radio was lost.
    bool run_until(AirTime time, const std::function<void(const station::CellEvent&)>& watch = {}) {
        bool running = true;
        while (running && pipeline->now() < time) {
            running = pipeline->advance(time);
            while (const station::CellEvent* event = pipeline->poll()) {
                events.push_back(*event);
                if (watch) {
                    watch(*event);
                }
            }
        }
        return running;
    }

    template <typename Kind>
    std::vector<Kind> seen() const {
        std::vector<Kind> found;
        for (const station::CellEvent& event : events) {
            if (const Kind* kind = std::get_if<Kind>(&event.what)) {
                found.push_back(*kind);
            }
        }
        return found;
    }

    // The furthest that an SCH was from where the first one and its frame number put it, in samples.
    double worst_slip() const {
        double worst = 0;
        for (const ProbeHandset::Sync& sync : handset.syncs) {
            const ProbeHandset::Sync& first = handset.syncs.front();
            worst =
                std::max(worst, std::abs(sync.start - first.start - (sync.frame - first.frame) * samples_per_frame));
        }
        return worst;
    }
};

}  // namespace cellbench::test
