#include "station/gsm/uplink_tbf.hpp"

#include <limits>

#include "station/gsm/parameters.hpp"

namespace cellbench::station::gsm {
namespace {

// Generous, as some handsets let their first grants go by.
constexpr int n3101_max = 40;
constexpr int n3103_max = 8;
constexpr FrameCount t3169 = frames_in(5s);

// After so many unused grants, an assignment that nobody has taken yields to a new access.
constexpr int ghost_grants = 6;

// Grants normally wait for the control ack. After so many tries they start without it: later for a request in a
// downlink ack, as only the control ack tells which TLLI the handset has by now, and test steps judge that.
constexpr int assignments_before_grants = 3;
constexpr int further_assignments_for_tlli = 5;

constexpr int blocks_per_ack = 8;

// From the start of a downlink block to the first uplink block that can reflect it (TS 45.010 6.11).
constexpr FrameCount reaction_frames = 13;

}  // namespace

void UplinkTbf::start(State state, std::optional<Tlli> tlli, std::uint8_t timing_advance) {
    stop();
    state_ = state;
    tlli_ = tlli;
    allocation_.tfi = tfis_.take();
    allocation_.timing_advance = timing_advance;
    contention_winner_.reset();
    tlli_presumed_ = false;
    contention_resolved_ = tlli.has_value();
    heard_ = control_ack_heard_ = ack_due_ = false;
    blocks_since_ack_ = missed_grants_ = missed_polls_ = 0;
    started_ = last_progress_ = cell_.now;
    last_ack_ = cell_.now - reaction_frames;
    window_.clear();
    reassembler_.clear();
}

void UplinkTbf::start_unnamed(std::uint8_t timing_advance) { start(State::flowing, std::nullopt, timing_advance); }

void UplinkTbf::start_named(Tlli tlli, std::uint8_t timing_advance, std::optional<std::uint8_t> downlink_tfi) {
    start(State::assigning, tlli, timing_advance);
    downlink_tfi_ = downlink_tfi;
    tlli_presumed_ = downlink_tfi.has_value();
}

void UplinkTbf::resolve_contention(Tlli tlli) {
    tlli_ = tlli;
    contention_resolved_ = true;
}

void UplinkTbf::name_by_control_ack(Tlli tlli) {
    if (tlli_presumed_) {
        tlli_ = tlli;
    }
}

int UplinkTbf::polls_given_up() const {
    return missed_polls_ - (assigning() && tlli_presumed_ ? further_assignments_for_tlli : 0);
}

void UplinkTbf::reassign() {
    if (reachable() && !window_.complete()) {
        state_ = State::assigning;
        downlink_tfi_.reset();
        missed_polls_ = 0;
    }
}

void UplinkTbf::stop() {
    if (active()) {
        end(t3169);
    }
}

void UplinkTbf::end(FrameCount rest) {
    using Kind = LinkEvent::Kind;
    const Kind failure = heard_ ? Kind::transfer_broken : Kind::assignment_not_taken;
    cell_.report_link(window_.complete() ? Kind::transfer_ended : failure, tlli_.value_or(0));
    state_ = State::unused;
    poll_.cancel();
    usf_free_from_ = cell_.now + rest;
    tfis_.give_back(allocation_.tfi, usf_free_from_);
}

bool UplinkTbf::expendable() const { return !active() || (!tlli_ && missed_grants_ >= ghost_grants); }

FrameCount UplinkTbf::claim() const {
    return active() ? std::numeric_limits<FrameCount>::max() / 2 + started_ : usf_free_from_;
}

void UplinkTbf::supervise() {
    if (poll_.missed(cell_)) {
        ++missed_polls_;
    }
    if (polls_given_up() >= n3103_max || missed_grants_ >= n3101_max || cell_.now - last_progress_ > t3169) {
        stop();
    }
}

std::optional<BlockOctets> UplinkTbf::next_block() {
    if (!active() || poll_.waiting()) {
        return std::nullopt;
    }
    if (assigning()) {
        return assignment();
    }
    if (ack_due_ || window_.complete()) {
        return acknowledgement();
    }
    return std::nullopt;
}

BlockOctets UplinkTbf::assignment() {
    // The TFI holds whatever TLLI the handset has changed to, and the TLLI outlasts the downlink TBF.
    const Address address = downlink_tfi_ && missed_polls_ % 3 != 2 && cell_.now < started_ + frames_in(t3192)
                                ? Address{Address::Kind::downlink_tfi, *downlink_tfi_}
                                : Address{Address::Kind::tlli, tlli_.value_or(0)};
    BlockOctets block = packet_uplink_assignment(cell_.settings, address, allocation_);
    poll_.send(block, schedule_);
    return block;
}

BlockOctets UplinkTbf::acknowledgement() {
    BlockOctets block = packet_uplink_ack(cell_.settings, allocation_.tfi, window_.report(), contention_winner_);
    contention_resolved_ = true;
    ack_due_ = false;
    blocks_since_ack_ = 0;
    last_ack_ = cell_.now;
    if (window_.complete()) {
        state_ = State::finishing;
        poll_.send(block, schedule_);
    }
    return block;
}

bool UplinkTbf::wants_grant() const {
    if (assigning()) {
        return polls_given_up() >= assignments_before_grants;
    }
    return flowing() && !window_.complete() && cell_.now >= started_ + frames_per_block;
}

void UplinkTbf::grant_missed(FrameCount frame) {
    if (flowing() && frame > started_ + reaction_frames) {
        ++missed_grants_;
    }
}

void UplinkTbf::receive(const rlcmac::DataBlock& block, FrameCount frame) {
    // The first TLLI wins the contention; until it comes, and from a loser, nothing is taken.
    if (!tlli_) {
        tlli_ = block.tlli;
    }
    if (!tlli_ || (!contention_resolved_ && block.tlli != tlli_) ||
        (block.tlli && !same_handset(*block.tlli, *tlli_))) {
        return;
    }
    const Tlli sender = *tlli_;
    if (!contention_winner_) {
        contention_winner_ = block.tlli;
    }
    if (!heard_) {
        heard_ = true;
        cell_.report(frame, LinkEvent{LinkEvent::Kind::transfer_started, sender});
    }
    if (assigning()) {
        state_ = State::flowing;
        missed_polls_ = 0;
        poll_.cancel();
    }
    missed_grants_ = 0;

    const bool fresh = window_.store(block);
    if (fresh) {
        last_progress_ = cell_.now;
    }
    const bool presumed = tlli_presumed_ && !control_ack_heard_ && !contention_winner_;
    while (const auto* next = window_.next_in_order()) {
        reassembler_.add(*next, [&](OctetSpan llc) {
            cell_.report(frame, LlcUplink{sender, cell_.number_of(frame), Pdu(llc), presumed});
        });
    }
    const bool handset_waits = block.tlli || block.stalled || block.last || !fresh;
    if (++blocks_since_ack_ >= blocks_per_ack || (handset_waits && frame >= last_ack_ + reaction_frames)) {
        ack_due_ = true;
    }
}

bool UplinkTbf::take_control_ack(FrameCount frame) {
    if (!poll_.answered_by(frame)) {
        return false;
    }
    control_ack_heard_ = true;
    missed_polls_ = 0;
    if (assigning()) {
        state_ = State::flowing;
    } else {
        end(0);
    }
    return true;
}

}  // namespace cellbench::station::gsm
