#include "station/core/packet_context.hpp"

#include <algorithm>

namespace cellbench::station {
namespace {

// Below T3310 and T3311, after which a handset sends the same request anew.
constexpr AirTime longest_rlc_retry = 12s;

// The handset's READY timer starts a little before ours.
constexpr AirTime ready_margin = 2s;

bool is_registration_accept(const Message& message) {
    return message.name() == "ATTACH ACCEPT" || message.name() == "ROUTING AREA UPDATE ACCEPT";
}

// Whether the message ends a procedure that the network began or answered.
bool is_answer(const Arrival& arrival) {
    const std::string_view name = arrival.message.name();
    return arrival.kind == Arrival::Kind::message &&
           (name.ends_with("COMPLETE") || name.ends_with("RESPONSE") || name.ends_with("ACCEPT"));
}

}  // namespace

bool PacketContext::owns(Tlli tlli) const {
    return tlli == tlli_ || tlli == other_tlli_ || (p_tmsi_ && derived_from(tlli, *p_tmsi_));
}

// An attach request may come from a link that has begun again at N(U) = 0, so its number alone does not tell.
// In another cell it is a new attach, however alike (TS 24.008 4.7.3.1.5 f).
bool PacketContext::accept(const Arrival& arrival, const rlcmac::LlcFrame& frame) {
    if (frame.kind != rlcmac::LlcFrame::Kind::ui) {
        return true;
    }
    if (arrival.is("ATTACH REQUEST")) {
        const auto& last = last_attach_request_;
        const bool is_copy = last && last->cell == arrival.cell && last->tlli == arrival.tlli &&
                             last->octets == arrival.octets && arrival.time - last->time < longest_rlc_retry;
        if (is_copy && last->sequence == frame.sequence) {
            return false;
        }
        last_attach_request_ = AttachRequest{arrival.cell, frame.sequence, *arrival.tlli, arrival.octets,
                                             is_copy ? last->time : arrival.time};
        link_.allow_for_restart();
    } else {
        last_attach_request_.reset();
    }
    return link_.accept(frame);
}

void PacketContext::note_received(const Arrival& arrival) {
    const Message& message = arrival.message;
    // A second copy of a request may cross the accept, and must not undo it.
    if (arrival.is("ATTACH REQUEST") && last_attach_request_ && last_attach_request_->time < arrival.time) {
        return;
    }
    if (arrival.tlli) {
        address_by(*arrival.tlli);
    }
    forced_to_standby_ = forced_to_standby_ && is_answer(arrival);
    if (!forced_to_standby_ && arrival.llc != rlcmac::LlcFrame::Kind::null) {
        ready_until_ =
            ready_timer_ ? arrival.time + std::max(*ready_timer_ - ready_margin, ready_margin) : AirTime::max();
    }
    if (message.has("split_pg_cycle_code")) {
        paging_.split_pg_cycle_code = static_cast<std::uint8_t>(message.number("split_pg_cycle_code"));
        paging_.non_drx_timer_code = static_cast<std::uint8_t>(message.number("non_drx_timer"));
    }
    if (arrival.is("ATTACH REQUEST")) {
        attached_ = false;
        ready_timer_ = default_ready_timer;
        paging_.edrx_code.reset();
        const MobileIdentity identity = message.identity("identity");
        p_tmsi_ = identity.kind == MobileIdentity::Kind::tmsi ? std::optional(identity.tmsi) : std::nullopt;
    } else if (arrival.is("DETACH REQUEST") && !message.is("detach_type", "imsi")) {
        attached_ = false;
    }
}

void PacketContext::note_sent(const Message& message) {
    if (message.has("p_tmsi")) {
        p_tmsi_ = message.identity("p_tmsi").tmsi;
        other_tlli_ = local_tlli(*p_tmsi_);
    }
    if (is_registration_accept(message) && message.has("ready_timer")) {
        ready_timer_ = message.timer("ready_timer");
    }
    forced_to_standby_ = message.has("force_to_standby") && message.flag("force_to_standby") && ready_timer_;
}

void PacketContext::note_delivered(const Message& message) {
    if (is_registration_accept(message)) {
        attached_ = true;
        paging_.edrx_code = message.has("edrx") ? std::optional<std::uint8_t>(message.number("edrx")) : std::nullopt;

        // TS 24.008 4.7.1.4.1: a handset that keeps its P-TMSI goes over to the local TLLI without a word.
        if (!message.has("p_tmsi") && p_tmsi_) {
            address_by(local_tlli(*p_tmsi_));
        }
    } else if (message.name() == "DETACH REQUEST" && !message.is("detach_type", "imsi")) {
        attached_ = false;
    } else if (message.name() == "ATTACH REJECT") {
        // A request that follows is a new one, and may be too early.
        last_attach_request_.reset();
    }
    if (forced_to_standby_) {
        ready_until_ = {};
    }
}

void PacketContext::note_restart() {
    attached_ = false;
    last_attach_request_.reset();
}

void PacketContext::address_by(Tlli tlli) {
    if (tlli_ != tlli) {
        other_tlli_ = tlli_;
        tlli_ = tlli;
    }
}

}  // namespace cellbench::station
