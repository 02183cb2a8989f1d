#pragma once

#include <optional>

#include "rlcmac/segmentation.hpp"
#include "rlcmac/windows.hpp"
#include "station/gsm/messages.hpp"
#include "station/gsm/tfi_pool.hpp"
#include "station/gsm/uplink_schedule.hpp"

namespace cellbench::station::gsm {

// The network's end of an acknowledged uplink TBF (TS 44.060 7.1.2, 8.1.1, 9.3.2). Each object owns one USF.
class UplinkTbf {
public:
    UplinkTbf(const Context& cell, UplinkSchedule& schedule, TfiPool& tfis, std::uint8_t usf)
        : cell_(cell), schedule_(schedule), tfis_(tfis), allocation_{.usf = usf} {}

    // One-phase access: the caller sends the assignment now, and the first data block names the handset.
    void start_unnamed(std::uint8_t timing_advance);

    // The TBF assigns itself on the PACCH, to the TLLI or to the downlink TBF that asked for it.
    void start_named(Tlli tlli, std::uint8_t timing_advance, std::optional<std::uint8_t> downlink_tfi);

    // A PACKET RESOURCE REQUEST has named the handset, so its data blocks need not.
    void resolve_contention(Tlli tlli);

    // Repeats the allocation, in answer to a request for other resources.
    void reassign();

    // Ends it at once. It counts as broken unless all its data has arrived.
    void stop();

    bool active() const { return state_ != State::unused; }
    bool assigning() const { return state_ == State::assigning; }
    bool flowing() const { return state_ == State::flowing; }

    // Whether the handset is sure to take messages on the PACCH: after contention resolution, before the final ack.
    bool reachable() const { return flowing() && contention_resolved_; }

    // Whether the handset has probably left, though it has not confirmed the final ack.
    bool deserted() const { return state_ == State::finishing && missed_polls_ > 0; }

    // Whether another access may have the USF: the TBF is over, or has gone unused long enough to be a ghost's.
    bool expendable() const;

    // The lower, the fitter for a new TBF.
    FrameCount claim() const;

    const UplinkAllocation& allocation() const { return allocation_; }
    std::optional<Tlli> tlli() const { return tlli_; }

    // Counts only where the handset has not named itself in its request or its blocks.
    void name_by_control_ack(Tlli tlli);

    // Runs the timers and counters; once a downlink block.
    void supervise();

    // What the TBF has to say in the downlink block that starts now.
    std::optional<BlockOctets> next_block();

    bool wants_grant() const;
    void grant_answered() { missed_grants_ = 0; }
    void grant_missed(FrameCount frame);

    void receive(const rlcmac::DataBlock& block, FrameCount frame);

    // True if the PACKET CONTROL ACKNOWLEDGEMENT in this block answers a poll of this TBF.
    bool take_control_ack(FrameCount frame);

private:
    enum class State : std::uint8_t { unused, assigning, flowing, finishing };

    void start(State state, std::optional<Tlli> tlli, std::uint8_t timing_advance);
    void end(FrameCount rest);
    int polls_given_up() const;
    BlockOctets assignment();
    BlockOctets acknowledgement();

    const Context& cell_;
    UplinkSchedule& schedule_;
    TfiPool& tfis_;
    UplinkAllocation allocation_;

    State state_ = State::unused;
    std::optional<Tlli> tlli_;
    bool tlli_presumed_ = false;
    // The TLLI in its data blocks, which every ack echoes.
    std::optional<Tlli> contention_winner_;
    std::optional<std::uint8_t> downlink_tfi_;
    bool contention_resolved_ = false;
    bool heard_ = false;
    bool control_ack_heard_ = false;
    bool ack_due_ = false;
    int blocks_since_ack_ = 0;
    int missed_grants_ = 0;  // N3101
    int missed_polls_ = 0;   // N3103
    FrameCount started_ = 0;
    FrameCount last_progress_ = 0;
    FrameCount last_ack_ = 0;
    FrameCount usf_free_from_ = 0;
    Poll poll_;
    rlcmac::ReceiveWindow window_;
    rlcmac::Reassembler reassembler_;
};

}  // namespace cellbench::station::gsm
