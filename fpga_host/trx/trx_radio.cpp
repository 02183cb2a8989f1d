#include "fpga_host/trx/trx_radio.hpp"

#include <fmt/core.h>

#include "common/errors.hpp"
#include "fpga_host/fault_queue.hpp"
#include "fpga_host/real_time.hpp"
#include "fpga_host/trx/trx_bursts.hpp"
#include "fpga_host/trx/trx_control.hpp"
#include "fpga_host/trx/trx_link.hpp"

namespace cellbench::radio {
namespace {

using std::chrono::nanoseconds;
using Port = TrxLink::Port;

// More frames than the longest lead.
constexpr int ring_frames = 32;
constexpr int arfcn_spacing = 4;
constexpr double uplink_level_dbm = -60;

// The handset's programs need this between two frames to answer a grant, also while the radio catches up.
constexpr nanoseconds least_pause = 3ms;
constexpr nanoseconds reply_patience = 50ms;

// The handset's timers run on the wall clock, so air time must not fall further behind it than this.
constexpr nanoseconds most_lateness = 250ms;

int khz_of(double hz) { return static_cast<int>(std::lround(hz / 1e3)); }

// The handset has no clock of its own: it answers each downlink burst with an uplink one. So the receiving thread
// plays each frame when it is due and waits for those answers, and a busy machine delays bursts but loses none.
class TrxRadio final : public Radio {
public:
    TrxRadio(std::uint16_t base_port, AirTime lead) : base_port_(base_port), lead_(lead), link_(base_port) {}

    void configure(StreamPlan& plan) override {
        if (!plan.band || plan.loopback) {
            throw InputError("a trx radio carries only GSM bursts to and from a handset");
        }
        assign_arfcns(plan, arfcn_spacing);
        plan_ = plan;
        carriers_.resize(plan.carriers.size());
        downlink_.resize(plan.carriers.size() * ring_frames * samples_per_frame);
    }

    void start() override { origin_ = wall_time() + lead_; }
    void stop() override {}
    bool real_time() const override { return true; }
    AirTime lead() const override { return lead_; }

    std::span<Sample> downlink(int carrier) override { return frame_samples(carrier, transmitted_); }

    void transmit(FrameCount frame, unsigned live_carriers) override {
        live_[frame % ring_frames] = live_carriers;
        transmitted_ = frame + 1;
    }

    bool await_uplink(SampleCount end) override {
        const FrameCount whole_frames = (end - plan_.uplink_lag) / samples_per_frame;
        while (next_frame_ < std::min<FrameCount>(whole_frames, transmitted_)) {
            await_turn();
            play(next_frame_++);
            await_replies();
        }
        return true;
    }

    std::span<const Sample> uplink(int carrier, SampleCount start, int count) override {
        const std::span<Sample> samples = std::span(uplink_).first(count);
        bool heard = false;
        const SampleCount first = (start - plan_.uplink_lag) / samples_per_slot - 1;
        for (SampleCount slot = std::max<SampleCount>(first, 0); slot <= first + count / samples_per_slot + 3; ++slot) {
            const Burst& burst = bursts_[slot % bursts_.size()];
            const SampleCount offset = slot * samples_per_slot + plan_.uplink_lag - burst.advance - start;
            if (burst.slot_count == slot && burst.khz == khz_of(plan_.carriers[carrier].uplink_hz) && offset < count &&
                offset > -samples_per_slot) {
                if (!std::exchange(heard, true)) {
                    std::fill(samples.begin(), samples.end(), Sample{});
                }
                add_burst(burst.bits, offset, samples);
            }
        }
        return heard ? samples : std::span<Sample>();
    }

    std::optional<RadioFault> poll_fault() override { return faults_.poll(); }

    std::string description() const override { return fmt::format("TRXC/TRXD on 127.0.0.1, base port {}", base_port_); }

private:
    struct Burst {
        std::int64_t slot_count = -1;
        int khz = 0;
        int advance = 0;  // in samples
        phy::Burst bits{};
    };

    static void add_burst(const phy::Burst& bits, SampleCount offset, std::span<Sample> samples) {
        std::array<Sample, samples_per_slot> slot;
        modulate_trx_uplink(bits, amplitude_of_db(uplink_level_dbm), slot);
        const SampleCount end = std::min<SampleCount>(offset + samples_per_slot, std::ssize(samples));
        for (SampleCount at = std::max<SampleCount>(offset, 0); at < end; ++at) {
            samples[at] += slot[at - offset];
        }
    }

    std::span<Sample> frame_samples(std::size_t carrier, FrameCount frame) {
        return std::span(downlink_).subspan((carrier * ring_frames + frame % ring_frames) * samples_per_frame,
                                            samples_per_frame);
    }

    const TrxCarrier& carrier_at(int khz) const {
        for (std::size_t carrier = 0; carrier < carriers_.size(); ++carrier) {
            if (khz_of(plan_.carriers[carrier].downlink_hz) == khz) {
                return carriers_[carrier];
            }
        }
        return empty_channel_;
    }

    void await_turn() {
        const AirTime due = air_time_of(next_frame_);
        const nanoseconds turn = std::max(origin_ + due, last_played_ + least_pause);
        serve_until(turn, false);
        last_played_ = wall_time();
        if (last_played_ - (origin_ + due) > most_lateness) {
            faults_.report({FaultKind::late_packet, true, true, due, air_time_of(next_frame_ + 1)});
            origin_ = last_played_ - due;
        }
    }

    void play(FrameCount frame) {
        for (std::size_t carrier = 0; carrier < carriers_.size(); ++carrier) {
            const bool live = (live_[frame % ring_frames] >> carrier & 1) != 0;
            carriers_[carrier].take_frame(frame, live ? frame_samples(carrier, frame) : std::span<Sample>());
        }
        empty_channel_.take_frame(frame, {});
        const TrxCarrier& tuned = carrier_at(control_.downlink_khz());
        played_number_ = tuned.number();
        replies_owed_ = 0;
        for (int slot = 0; slot < slots_per_frame; ++slot) {
            if (control_.receives(slot)) {
                link_.send(Port::bursts, tuned.datagram(slot));
                ++replies_owed_;
            }
        }
    }

    // A handset that has ended without a word is not waited for again until it speaks.
    void await_replies() {
        serve_until(last_played_ + (handset_replies_ ? reply_patience : least_pause), true);
        handset_replies_ = handset_replies_ && replies_owed_ <= 0;
    }

    void serve_until(nanoseconds deadline, bool or_until_replied) {
        for (serve(); !(or_until_replied && replies_owed_ <= 0); serve()) {
            const nanoseconds left = deadline - wall_time();
            if (left <= 0ns) {
                return;
            }
            link_.wait(left);
        }
    }

    // Bursts come first, as they were sent before any command that retunes.
    void serve() {
        for (int left = slots_per_frame; left > 0; --left) {
            const OctetSpan datagram = link_.receive(Port::bursts);
            if (datagram.empty()) {
                break;
            }
            if (const auto uplink = parse_trx_uplink(datagram)) {
                take(*uplink);
            }
        }
        if (const auto answer = control_.execute(link_.receive(Port::control)); !answer.empty()) {
            link_.send(Port::control, answer);
        }
    }

    void take(const TrxUplink& uplink) {
        const int ahead = uplink.frame - played_number_;
        handset_replies_ = true;
        if (next_frame_ == 0 || ahead < 0 || ahead >= ring_frames / 2) {
            return;
        }
        --replies_owed_;
        if (uplink.bits) {
            const std::int64_t slot_count = (next_frame_ - 1 + ahead) * slots_per_frame + uplink.slot;
            bursts_[slot_count % bursts_.size()] = {slot_count, control_.uplink_khz(),
                                                    control_.timing_advance() * samples_per_symbol, *uplink.bits};
        }
    }

    std::uint16_t base_port_;
    AirTime lead_;
    TrxLink link_;
    TrxControl control_{[this](int khz) { return carrier_at(khz).level_dbm(0); }};
    StreamPlan plan_;

    // Written by the transmitting thread.
    std::vector<Sample> downlink_;
    std::array<unsigned, ring_frames> live_{};
    std::atomic<FrameCount> transmitted_ = 0;

    std::vector<TrxCarrier> carriers_;
    TrxCarrier empty_channel_;
    FrameCount next_frame_ = 0;
    FrameNumber played_number_;
    nanoseconds origin_{};
    nanoseconds last_played_{};
    int replies_owed_ = 0;
    bool handset_replies_ = false;
    std::array<Burst, std::size_t{ring_frames} * slots_per_frame> bursts_;
    std::array<Sample, std::size_t{2} * samples_per_frame> uplink_;
    FaultQueue faults_;
};

}  // namespace

std::unique_ptr<Radio> make_trx_radio(std::uint16_t base_port, AirTime lead) {
    return std::make_unique<TrxRadio>(base_port, lead);
}

}  // namespace cellbench::radio
