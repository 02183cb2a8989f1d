#include "station/umts/umts_cell.hpp"

#include "phy/wcdma/carrier.hpp"
#include "station/pipeline/level_ramp.hpp"
#include "station/umts/controller.hpp"
#include "station/umts/node_b.hpp"

namespace cellbench::station {
namespace {

namespace wcdma = phy::wcdma;

// The first cell of a carrier transmits for all of them.
class UmtsCell final : public Cell {
public:
    UmtsCell(const CellSettings& settings, int number, std::uint64_t seed,
             std::shared_ptr<umts::Transmitter> transmitter)
        : number_(number),
          controller_(settings, number, seed),
          transmitter_(std::move(transmitter)),
          receiver_(number) {}

    void execute(const CellCommand& command, CellEventSink& events) override {
        if (const auto* level = std::get_if<SetLevel>(&command)) {
            ramp_.set(*level, next_frame_ * umts::frame_time);
        } else {
            controller_.execute(command, next_frame_, events);
        }
    }

    void schedule(FrameCount frame, CellEventSink& events) override {
        next_frame_ = frame + 1;
        umts::CellFrame& cell = transmitter_->plan(number_, frame);
        cell.scrambling_code = controller_.scrambling_code();
        if (cell.scrambling_code) {
            cell.amplitude = amplitude_of_db(ramp_.level_dbm(frame * umts::frame_time));
            cell.channels = controller_.schedule(frame, events);
        }
    }

    bool transmit(FrameCount frame, std::span<Sample> samples) override {
        if (number_ != 0 || !transmitter_->take(frame)) {
            return false;
        }
        const auto size = static_cast<std::size_t>(transmitter_->slot_samples());
        for (int slot = 0; slot < wcdma::frame_slots; ++slot) {
            transmitter_->modulate(frame, slot, samples.subspan(slot * size, size));
        }
        return true;
    }

    bool defer(FrameCount frame, radio::Radio& radio, int carrier) override {
        return number_ == 0 && transmitter_->take(frame) && radio.defer(carrier, *transmitter_);
    }

    void receive(FrameCount frame, Uplink& uplink) override {
        heard_[frame] = receiver_.run(frame, transmitter_->plan(number_, frame).scrambling_code, uplink);
    }

    void deliver(FrameCount frame, CellEventSink& events) override {
        if (heard_[frame]) {
            controller_.receive(*heard_[frame], frame, events);
        }
    }

private:
    int number_;
    umts::Controller controller_;
    LevelRamp ramp_;
    FrameCount next_frame_ = 0;
    FrameRing<std::optional<wcdma::TransportBlock>> heard_;
    std::shared_ptr<umts::Transmitter> transmitter_;
    umts::Receiver receiver_;
};

}  // namespace

radio::StreamPlan umts_stream_plan(int uarfcn, int cells, double max_level_dbm) {
    const wcdma::Carrier carrier = wcdma::carrier_of(uarfcn).value();
    constexpr double peak_to_mean_db = 9;
    return {.band = std::nullopt,
            .sample_rate = wcdma::sample_rate,
            .frame_samples = wcdma::frame_samples,
            .uplink_lag = 0,
            .max_level_dbm = max_level_dbm,
            .crest_db = wcdma::DownlinkTransmitter::total_power_db + db_of_power(cells) + peak_to_mean_db,
            .carriers = {{uarfcn, carrier.downlink_hz, carrier.uplink_hz}}};
}

std::vector<std::unique_ptr<Cell>> make_umts_cells(const std::vector<CellSettings>& settings, std::uint64_t seed) {
    std::vector<std::unique_ptr<Cell>> cells(settings.size());
    const auto transmitter = std::make_shared<umts::Transmitter>(static_cast<int>(settings.size()));
    for (std::size_t number = 0; number < cells.size(); ++number) {
        cells[number] =
            std::make_unique<UmtsCell>(settings[number], static_cast<int>(number), seed + number, transmitter);
    }
    return cells;
}

}  // namespace cellbench::station
