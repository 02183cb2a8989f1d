#include "handset/reference/gsm/rr/dedicated_channel.hpp"

#include "l3/codec.hpp"
#include "rlcmac/lapdm_frame.hpp"

namespace cellbench::handset::gsm {
namespace {

using Reason = ConnectionReleased::Reason;

// Long enough to send DISC twice (TS 44.018 11.1.1).
constexpr AirTime t3110 = 750ms;

constexpr int main_sapi = 0;

// Protocol discriminators (TS 24.007 11.2.3.1.1).
constexpr int rr_protocol = 6;
constexpr int sms_protocol = 9;
int protocol_of(OctetSpan message) { return message.empty() ? 0 : message[0] & 0x0f; }

// RR causes (TS 44.018 10.5.2.31).
constexpr int invalid_mandatory_information = 96;
constexpr int type_not_implemented = 97;

// TS 44.018 10.5.2.47.
int suspension_cause(EstablishmentCause cause) {
    switch (cause) {
        case EstablishmentCause::location_update: return 1;
        case EstablishmentCause::sms: return 2;
        default: return 0;
    }
}

// The first fill octet keeps its value (TS 44.006 5.2).
void randomise_padding(BlockOctets& frame, Random& random) {
    for (std::size_t index = rlcmac::lapdm_header_octets + (frame[2] >> 2) + 1; index < frame.size(); ++index) {
        frame[index] = static_cast<std::uint8_t>(random.next());
    }
}

}  // namespace

DedicatedChannel::DedicatedChannel(const Camp& camp, const DedicatedAssignment& assignment,
                                   const ConnectionRequest& request)
    : camp_(camp),
      assignment_(assignment),
      suspension_(request.suspension),
      cause_(request.cause),
      slow_(camp, assignment.timing_advance) {
    lapdm_.establish(main_sapi, numbered(request.first_message));
}

void DedicatedChannel::on_frame(FrameCount frame) {
    const auto is_own = [&](const phy::BurstRole& role) {
        return (role.is(Channel::sdcch) || role.is(Channel::sacch)) && role.index == assignment_.subchannel;
    };
    const phy::BurstRole down = phy::burst_role(assignment_.layout, Direction::downlink, FrameNumber(frame));
    if (is_own(down) && down.burst == phy::bursts_per_block - 1 && frame - down.burst >= assignment_.start) {
        receive(frame - down.burst, down.channel);
        take_events(frame);
    }
    ended_ = ended_ || t3110_.expired(frame) || slow_.link_failed();
    const phy::BurstRole up = phy::burst_role(assignment_.layout, Direction::uplink, FrameNumber(frame + 1));
    if (!ended_ && is_own(up) && up.burst == 0 && frame >= assignment_.start) {
        transmit(frame + 1, up.channel);
        take_events(frame);
    }
}

std::optional<ConnectionReleased> DedicatedChannel::released() const {
    return ended_ ? std::optional(outcome_) : std::nullopt;
}

void DedicatedChannel::receive(FrameCount first, Channel channel) {
    const ReceivedBlock block = camp_.link().receive_control_block(assignment_.timeslot, first);
    slow_.measure(block);
    if (channel == Channel::sacch) {
        slow_.receive(block);
    } else if (block.valid) {
        lapdm_.receive(block.octets);
        if (camp_.habits().strict_fill_frames && !rlcmac::parse_lapdm_frame(block.octets, Direction::downlink)) {
            ended_ = true;
        }
    }
}

void DedicatedChannel::transmit(FrameCount first, Channel channel) {
    BlockOctets block = channel == Channel::sacch ? slow_.transmit() : lapdm_.transmit(first);
    if (channel == Channel::sdcch && camp_.habits().random_padding) {
        randomise_padding(block, camp_.random);
    }
    camp_.link().send_block(assignment_.timeslot, first, slow_.control(), block);
}

void DedicatedChannel::take_events(FrameCount now) {
    using Kind = rlcmac::LapdmEvent::Kind;
    while (const std::optional<rlcmac::LapdmEvent> event = lapdm_.next_event()) {
        if (event->kind == Kind::message) {
            on_message(event->message, now);
        } else if (event->sapi != main_sapi) {
            sms_link_requested_ = lapdm_.established(sms_sapi);
        } else if (event->kind == Kind::established) {
            on_established();
        } else if (event->kind == Kind::released || event->kind == Kind::failed ||
                   event->kind == Kind::contention_lost) {
            lost_contention_ = event->kind == Kind::contention_lost;
            ended_ = true;
        }
    }
}

// The classmark goes first (TS 44.018 3.4.25.2).
void DedicatedChannel::on_established() {
    if (camp_.information().early_classmark) {
        send_classmark();
    }
    if (suspension_) {
        send_rr(l3::uplink("GPRS SUSPENSION REQUEST")
                    .set("tlli", suspension_->tlli)
                    .set("rai", suspension_->rai)
                    .set("suspension_cause", suspension_cause(cause_)));
        outcome_.gprs_resumed = false;
    }
    camp_.indicate(ConnectionEstablished{});
}

void DedicatedChannel::on_message(OctetSpan octets, FrameCount now) {
    if (protocol_of(octets) == rr_protocol) {
        on_rr_message(l3::decode(octets, Direction::downlink), now);
    } else {
        camp_.indicate(MessageReceived{Octets(octets.begin(), octets.end())});
    }
}

// A CHANNEL RELEASE is obeyed however it is coded (TS 44.018 8.5.1).
void DedicatedChannel::on_rr_message(const Message& message, FrameCount now) {
    if (message.name() == "CHANNEL RELEASE") {
        if (message.has("gprs_resumption")) {
            outcome_.gprs_resumed = message.flag("gprs_resumption");
        }
        disconnect(Reason::normal, now);
    } else if (message.name() == "RR STATUS") {
        return;
    } else if (message.malformed()) {
        send_rr(l3::uplink("RR STATUS").set("cause", invalid_mandatory_information));
    } else if (message.name() == "CLASSMARK ENQUIRY") {
        send_classmark();
    } else {
        send_rr(l3::uplink("RR STATUS").set("cause", type_not_implemented));
    }
}

void DedicatedChannel::send(OctetSpan message) {
    if (protocol_of(message) != sms_protocol) {
        lapdm_.send(main_sapi, numbered(message));
        return;
    }
    if (!std::exchange(sms_link_requested_, true)) {
        lapdm_.establish(sms_sapi);
    }
    lapdm_.send(sms_sapi, message);
}

void DedicatedChannel::send_rr(const Message& message) { lapdm_.send(main_sapi, l3::encode(message)); }

void DedicatedChannel::send_classmark() {
    send_rr(l3::uplink("CLASSMARK CHANGE")
                .set("classmark2", OctetSpan(camp_.options.classmark_2))
                .set("classmark3", OctetSpan(camp_.options.classmark_3)));
}

void DedicatedChannel::disconnect(Reason reason, FrameCount now) {
    if (!t3110_.started()) {
        outcome_.reason = reason;
        t3110_.start(now, t3110);
        lapdm_.release(main_sapi);
    }
}

// MM, CC and SS messages carry N(SD): modulo 4 towards an MSC of release 99 or later, otherwise modulo 2
// (TS 24.007 11.2.3.2.3).
Octets DedicatedChannel::numbered(OctetSpan message) {
    constexpr int sequence_shift = 6;
    constexpr int revision_shift = 5;
    constexpr int r99_revision = 2;
    Octets octets(message.begin(), message.end());
    if (octets.size() > 1 && protocol_of(message) != rr_protocol) {
        const bool r99 =
            camp_.information().r99_msc && camp_.options.classmark_2.at(0) >> revision_shift >= r99_revision;
        octets[1] |= static_cast<std::uint8_t>(send_sequence_++ % (r99 ? 4 : 2) << sequence_shift);
    }
    return octets;
}

}  // namespace cellbench::handset::gsm
