#include "station/pipeline/stages.hpp"

#include <algorithm>

namespace cellbench::station {
namespace {

constexpr int least_lead_frames = 2;
constexpr int most_lead_frames = FrameRing<int>::depth - 4;
constexpr std::size_t command_capacity = 256;

// In real time the control thread may be away for many seconds, waiting for an operator or a disk.
std::size_t event_capacity(const radio::Radio& radio) { return radio.real_time() ? 32768 : 4096; }
std::size_t chunk_capacity(const radio::Radio& radio) { return radio.real_time() ? 2048 : 512; }

// A frame is scheduled when the uplink of an earlier one is in. Rounding down keeps within the lead that was set.
int lead_in_frames(AirTime lead, const radio::StreamPlan& plan) {
    const double samples = seconds_of(lead) * plan.sample_rate + plan.uplink_lag + Cell::uplink_overhang;
    return std::clamp(static_cast<int>(samples / plan.frame_samples) + 1, least_lead_frames, most_lead_frames);
}

}  // namespace

class Stages::Sink final : public CellEventSink {
public:
    Sink(Stages& stages, int cell) : stages_(stages), cell_(cell) {}

    void report(const CellEvent& event) override {
        if (!stages_.events_.push(cell_, event)) {
            stages_.lost_events_ = true;
        }
    }

private:
    Stages& stages_;
    int cell_;
};

class Stages::CarrierUplink final : public Uplink {
public:
    CarrierUplink(Stages& stages, int carrier) : stages_(stages), carrier_(carrier) {}

    std::span<const Sample> samples(SampleCount start, int count) override {
        return stages_.radio_.uplink(carrier_, start, count);
    }

    void offer(const BurstEvent& burst, SampleCount start) override {
        if (stages_.tapped(Tap::bursts, carrier_)) {
            IqChunk chunk{
                .tap = Tap::bursts, .carrier = carrier_, .start = start - IqChunk::burst_margin, .burst = burst};
            stages_.copy_out(chunk, samples(chunk.start, samples_per_slot + 2 * IqChunk::burst_margin));
        }
    }

private:
    Stages& stages_;
    int carrier_;
};

Stages::Stages(radio::Radio& radio, radio::StreamPlan plan, std::vector<CellOnCarrier> cells)
    : radio_(radio),
      plan_(std::move(plan)),
      cells_(std::move(cells)),
      lead_frames_(lead_in_frames(radio.lead(), plan_)),
      commands_(command_capacity),
      events_(event_capacity(radio)) {
    if (radio.real_time()) {
        touch_entries(commands_);
        events_.touch();
    }
    for (int carrier = 0; carrier < std::ssize(plan_.carriers); ++carrier) {
        impairers_.emplace_back(plan_, carrier);
    }
}

bool Stages::take_event(CellEvent& event) {
    const bool taken = events_.pop(event);
    // In virtual time one thread does it all. Reusing the first entries leaves megabytes of the queue unmapped.
    if (taken && events_.empty() && !radio_.real_time()) {
        events_.rewind();
    }
    return taken;
}

void Stages::receive(FrameCount frame) {
    for (const CellOnCarrier& entry : cells_) {
        CarrierUplink uplink(*this, entry.carrier);
        entry.cell->receive(frame, uplink);
    }
    for (int carrier = 0; carrier < std::ssize(plan_.carriers); ++carrier) {
        if (tapped(Tap::uplink, carrier)) {
            IqChunk chunk{
                .tap = Tap::uplink, .carrier = carrier, .start = frame * plan_.frame_samples + plan_.uplink_lag};
            copy_out(chunk, radio_.uplink(carrier, chunk.start, plan_.frame_samples));
        }
    }
}

void Stages::deliver(FrameCount frame) {
    for (int cell = 0; cell < cell_count(); ++cell) {
        Sink sink(*this, cell);
        cells_[cell].cell->deliver(frame, sink);
    }
}

void Stages::schedule(FrameCount frame) {
    commands_.consume_all([&](const AddressedCommand& addressed) {
        Sink sink(*this, addressed.cell);
        cells_[addressed.cell].cell->execute(addressed.command, sink);
    });
    for (int cell = 0; cell < cell_count(); ++cell) {
        Sink sink(*this, cell);
        cells_[cell].cell->schedule(frame, sink);
    }
}

void Stages::transmit(FrameCount frame) {
    unsigned live = 0;
    unsigned deferred = 0;
    for (const CellOnCarrier& entry : cells_) {
        const unsigned bit = 1U << entry.carrier;
        const bool needs_samples = impairers_[entry.carrier].in_use() || tapped(Tap::downlink, entry.carrier);
        if (!needs_samples && entry.cell->defer(frame, radio_, entry.carrier)) {
            deferred |= bit;
        } else if (entry.cell->transmit(frame, radio_.downlink(entry.carrier))) {
            live |= bit;
        }
    }
    for (int carrier = 0; live >> carrier != 0; ++carrier) {
        if ((live >> carrier & 1) == 0) {
            continue;
        }
        impairers_[carrier].apply(frame, radio_.downlink(carrier));
        if (tapped(Tap::downlink, carrier)) {
            IqChunk chunk{.tap = Tap::downlink, .carrier = carrier, .start = frame * plan_.frame_samples};
            copy_out(chunk, radio_.downlink(carrier));
        }
    }
    radio_.transmit(frame, live | deferred);
}

void Stages::copy_out(IqChunk& chunk, std::span<const Sample> samples) {
    ChunkQueue& queue = chunk.tap == Tap::downlink ? *downlink_chunks_ : *uplink_chunks_;
    while (!samples.empty()) {
        chunk.size = std::min(static_cast<int>(samples.size()), IqChunk::capacity);
        std::copy_n(samples.begin(), chunk.size, chunk.samples.begin());
        queue.push(chunk);
        chunk.start += chunk.size;
        samples = samples.subspan(chunk.size);
    }
}

void Stages::tap(Tap tap, unsigned carriers) {
    std::unique_ptr<ChunkQueue>& queue = tap == Tap::downlink ? downlink_chunks_ : uplink_chunks_;
    if (!queue) {
        queue = std::make_unique<ChunkQueue>(chunk_capacity(radio_));
        touch_entries(*queue);
    }
    taps_[static_cast<int>(tap)] = carriers;
}

bool Stages::take_samples(IqChunk& chunk) {
    return (downlink_chunks_ && downlink_chunks_->pop(chunk)) || (uplink_chunks_ && uplink_chunks_->pop(chunk));
}

}  // namespace cellbench::station
